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

  // Shows the last few, as plain text; with none it hides. Returns whether one of them is new.
  bool setMessages(const QStringList& messages);
  void onDismissed(std::function<void()> notify) { dismissed_ = std::move(notify); }
  // A button that dismisses the bar and then acts.
  void addButton(const QString& name, const QString& text, const std::function<void()>& act);

 private:
  void dismiss();

  std::function<void()> dismissed_;
  QBoxLayout* row_;
  QLabel* label_;
  QStringList messages_;
};

}  // namespace proxlens::ui
