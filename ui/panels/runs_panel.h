#pragma once

#include <QCoreApplication>
#include <QWidget>

class QComboBox;
class QLabel;
class QToolButton;
class QTreeWidget;
class QTreeWidgetItem;

namespace proxlens::ui {

class Session;
struct Run;

// The list of runs, and the choice of one to wipe the selected run against.
class RunsPanel : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(RunsPanel)

 public:
  explicit RunsPanel(Session& session);

 private:
  void makeList();
  void showRuns();
  void showFigures();
  void showRival();

  Session& session_;
  QTreeWidget* list_;
  QToolButton* keep_;
  QToolButton* remove_;
  QWidget* rivalRow_;
  QComboBox* rival_;
  QLabel* differences_;
};

}  // namespace proxlens::ui
