#pragma once

#include <QCoreApplication>
#include <QWidget>

class QLineEdit;
class QTreeWidget;

namespace proxlens::ui {

class ManualView;

// The manual in a window of its own, so that it can be read beside the work.
class ManualWindow : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(ManualWindow)

 public:
  explicit ManualWindow(QWidget* parent);

  void open(const QString& file);

 private:
  void listPages();
  void findNext();
  void markCurrentPage();

  QLineEdit* search_;
  QTreeWidget* contents_;
  ManualView* page_;
  QString shown_;  // The browser announces a page before its own source is set.
};

}  // namespace proxlens::ui
