#pragma once

#include <QString>
#include <filesystem>
#include <vector>

#include "ui/classwork/notebook.h"

namespace proxlens::ui {

// A lesson that is listed. It is read again each time it is opened.
struct CourseEntry {
  QString title;  // The file's name where the lesson cannot be read.
  QString path;
  bool builtIn = false;
  int week = 0;
  QString topic;

  QString name() const;    // The file's, without ".md".
  QString folder() const;  // Of its figures, and of the lessons that it may link to.
  std::filesystem::path dataFolder() const;  // The same on the disk; empty for a built-in lesson.
  // Both throw InputError.
  std::string bytes() const;
  Lesson read() const;
  // Where the student's answers to it are kept.
  QString notebookPath() const;
  // Those answers, fitted to the lesson as it is now. Throws as Notebook::read does.
  Notebook readNotebook(const Lesson& lesson) const;
  // Those of the file itself, or else of the same built-in lesson under another number.
  QString storedNotebookPath() const;
};

CourseEntry lessonInFile(const std::filesystem::path& path);

// Both are in the order of their file names, with 2 before 10.
std::vector<CourseEntry> builtInCourse();
// The .md files of a folder. Throws InputError where there is none, or too many.
std::vector<CourseEntry> courseInFolder(const std::filesystem::path& folder);

}  // namespace proxlens::ui
