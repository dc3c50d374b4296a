#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <functional>

#include "ui/classwork/notebook.h"

class QLabel;
class QToolButton;

namespace proxlens::ui {

class Workbench;

// Where a student answers an exercise, and attaches what the window shows.
class AnswerBox : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(AnswerBox)

 public:
  // The answer must outlive the box.
  AnswerBox(Workbench& workbench, Notebook::Answer& answer, std::function<void()> changed);

 private:
  // Each is false where there is nothing to move.
  bool detach();
  bool bringBack();
  void showAttached();

  Notebook::Answer& answer_;
  std::function<void()> changed_;
  QLabel* attached_;
  QToolButton* detach_;
  QToolButton* bringBack_;
};

}  // namespace proxlens::ui
