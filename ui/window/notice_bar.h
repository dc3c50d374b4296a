#pragma once

#include <QCoreApplication>
#include <QFrame>
#include <functional>

class QBoxLayout;
class QLabel;

namespace proxlens::ui {

// A bar above the picture for warnings and offers. It never takes the focus or blocks the work.
class NoticeBar : public QFrame {
  Q_DECLARE_TR_FUNCTIONS(NoticeBar)

 public:
  explicit NoticeBar(const QString& name);

  // Shows the message, as plain text, under the latest few others.
  void add(const QString& message);
  void dismiss();
  // A button that dismisses the bar and then acts.
  void addButton(const QString& name, const QString& text, const std::function<void()>& act);

 private:
  QBoxLayout* row_;
  QLabel* label_;
  QStringList messages_;
};

}  // namespace proxlens::ui
