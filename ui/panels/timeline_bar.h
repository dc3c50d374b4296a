#pragma once

#include <QCoreApplication>
#include <QWidget>

class QLabel;
class QSlider;
class QToolButton;

namespace proxlens::ui {

class Session;

// Scrubs through the iterates of the selected run, with the one of best PSNR marked.
class TimelineBar : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(TimelineBar)

 public:
  explicit TimelineBar(Session& session);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  void showRun();

  Session& session_;
  QSlider* slider_;
  QLabel* count_;
  QToolButton* best_;
  QToolButton* stopHere_;
};

// Makes the iterate under the timeline's cursor the result, by ending the run there. Does nothing
// where the cursor follows the latest.
void stopAtCursor(Session& session);

}  // namespace proxlens::ui
