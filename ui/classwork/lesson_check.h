#pragma once

#include <stop_token>

#include "ui/classwork/course.h"

// What a teacher does with a lesson before handing it out.

namespace proxlens::ui {

struct LessonCheck {
  struct Number {
    QString label;
    std::vector<double> values;  // For the seeds 1, 2 and 3, where it depends on the student.
  };

  QStringList faults;
  QStringList warnings;
  std::vector<Number> numbers;
};

// The formulas, figures and links that cannot be shown, each with its line.
QStringList faultsInTexts(const CourseEntry& entry, const Lesson& lesson);

// Reads the lesson, typesets its formulas, finds its figures and links, makes its runs as the
// buttons set them, and computes its numbers.
LessonCheck checkLesson(const CourseEntry& entry, const std::stop_token& stop = {});

// Writes the lesson without its answers into the folder, with the figures and data files that it
// then needs, and returns its path. Throws InputError before it writes anything where a file would
// be replaced, unless forced; and always where that is the lesson itself.
std::filesystem::path writeStudentsCopy(const CourseEntry& entry,
                                        const std::filesystem::path& folder, bool force);

}  // namespace proxlens::ui
