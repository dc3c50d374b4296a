#pragma once

#include <QCoreApplication>
#include <QStatusBar>

#include "core/base/time_left.h"

class QLabel;
class QProgressBar;

namespace proxlens::ui {

class Session;

// What the worker is doing or how the run ended, the value under the mouse, and the progress.
class StatusBar : public QStatusBar {
  Q_DECLARE_TR_FUNCTIONS(StatusBar)

 public:
  explicit StatusBar(Session& session);

  void setReading(const QString& reading);

 private:
  void showState();

  Session& session_;
  QLabel* state_;
  QLabel* reading_;
  QProgressBar* progress_;
  TimeLeft timeLeft_;
};

}  // namespace proxlens::ui
