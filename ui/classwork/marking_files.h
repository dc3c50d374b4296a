#pragma once

#include "ui/classwork/marking.h"

namespace proxlens::ui {

// What is written for one lesson.
struct MarkingFiles {
  MarkingFiles(const MarkedLesson& marked, const std::filesystem::path& folder);

  std::filesystem::path marks;        // CSV, with a row for each student.
  std::filesystem::path answers;      // Each exercise, with every student's answer under it.
  std::filesystem::path predictions;  // Without names, so that the class may see it.
};

// Makes the folder where it is missing. Throws InputError before it writes anything where one of
// the files exists, unless forced.
void writeMarking(const Marking& marking, const std::filesystem::path& folder, bool force);

}  // namespace proxlens::ui
