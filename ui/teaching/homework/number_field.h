#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <functional>

#include "ui/classwork/notebook.h"

class QLabel;

namespace proxlens::ui {

// Where a student enters a number. It says whether that can be read, and never whether it is right.
class NumberField : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(NumberField)

 public:
  // The answer must outlive the field. `ownData` says that the number follows from the student's
  // seed.
  NumberField(LessonNumber number, const QString& labelHtml, Notebook::Answer& answer, bool ownData,
              std::function<void()> changed);

  void showNote();  // Again, after the name has changed.

 private:
  LessonNumber number_;
  Notebook::Answer& answer_;
  bool ownData_;
  QLabel* note_;
};

}  // namespace proxlens::ui
