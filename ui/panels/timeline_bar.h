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

}  // namespace proxlens::ui
