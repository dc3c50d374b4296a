#include "app/cli/lessons.h"

#include "core/io/bytes.h"

namespace proxlens::cli {

std::vector<ui::CourseEntry> lessonsNamed(const std::vector<std::string>& paths) {
  std::vector<ui::CourseEntry> lessons;
  for (const std::filesystem::path path : paths) {
    if (std::error_code error; is_directory(path, error)) {
      std::ranges::copy(ui::courseInFolder(path), std::back_inserter(lessons));
    } else {
      openBytes(path);  // For its message where the file is missing.
      lessons.push_back(ui::lessonInFile(path));
    }
  }
  return lessons;
}

}  // namespace proxlens::cli
