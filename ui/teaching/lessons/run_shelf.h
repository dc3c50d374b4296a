#pragma once

#include <QLockFile>

#include "core/teaching/lesson_picture.h"
#include "ui/session/project_contents.h"

// A student's runs on a lesson's picture wait here, as project files, while another is open.

namespace proxlens::ui {

// A file of the shelf whose runs are in a window. It is deleted when the loan ends, and comes back
// to the shelf if the program is killed before that.
class ShelfLoan {
 public:
  explicit ShelfLoan(const QString& path);
  ShelfLoan(const ShelfLoan&) = delete;
  ShelfLoan& operator=(const ShelfLoan&) = delete;
  ~ShelfLoan();

  static bool isOut(const QString& path);

 private:
  QString path_;
  QLockFile lock_;
};

struct Unshelved {
  Project project;
  std::unique_ptr<ShelfLoan> loan;
};

void shelve(const LessonPicture& picture, const Project& project);

// Takes that picture's work off the shelf; nothing where there is none. A file that cannot be read
// is renamed, and InputError says so.
std::optional<Unshelved> unshelve(const LessonPicture& picture);

// The runs that wait for that picture, which stay where they are. Throws InputError.
std::vector<Run> shelvedRuns(const LessonPicture& picture);

}  // namespace proxlens::ui
