#pragma once

#include <QString>
#include <filesystem>
#include <vector>

#include "ui/teaching/homework/notebook.h"

namespace proxlens::ui {

// A lesson that is listed. It is read again each time it is opened.
struct CourseEntry {
  QString title;  // The file's name where the lesson cannot be read.
  QString path;
  bool builtIn = false;

  // Throws InputError.
  Lesson read() const;
  // Where the student's answers to it are kept.
  QString notebookPath() const;
  // Those answers, fitted to the lesson as it is now. Throws as Notebook::read does.
  Notebook readNotebook(const Lesson& lesson) const;
};

// Both are in the order of their file names, with 2 before 10.
std::vector<CourseEntry> builtInCourse();
// The .md files of a folder. Throws InputError where there is none, or too many.
std::vector<CourseEntry> courseInFolder(const std::filesystem::path& folder);

}  // namespace proxlens::ui
