#include "core/teaching/lesson_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/bytes.h"

namespace proxlens {

void checkLessonFileName(std::string_view name) {
  const std::filesystem::path path(name);
  // A backslash or a colon would mean another thing on Windows.
  if (name.empty() || name.find_first_of(std::string_view("\\:\0", 3)) != name.npos ||
      path.has_root_path() || std::ranges::count(path, std::filesystem::path("..")) > 0) {
    throw InputError(fmt::format(
        "{} is not in the lesson's folder. Put the file there, and name it as in ./moon.png.",
        quotedName(name)));
  }
}

std::filesystem::path lessonFile(const std::filesystem::path& folder, std::string_view name) {
  checkLessonFileName(name);
  if (folder.empty()) throw InputError("Only a lesson in a folder can have files of its own.");
  std::error_code error;
  std::filesystem::path path = folder;
  for (const auto& part : std::filesystem::path(name).lexically_normal()) {
    path /= part;
    if (is_symlink(path, error)) {
      throw InputError(fmt::format("{} is a symbolic link. Copy the file into the lesson's folder.",
                                   quotedName(name)));
    }
  }
  if (!is_regular_file(path, error)) {
    throw InputError(fmt::format("The lesson's folder has no file {}.", quotedName(name)));
  }
  if (file_size(path, error) > mostLessonFileBytes) {
    throw InputError(
        fmt::format("{} is larger than {}.", quotedName(name), describeBytes(mostLessonFileBytes)));
  }
  return path;
}

std::filesystem::path lessonPsfFile(const std::filesystem::path& folder, std::string_view name) {
  std::filesystem::path path = lessonFile(folder, name);
  const std::string start = openBytes(path)->text(0, 8);
  if (!start.starts_with("\x89PNG") && !start.starts_with("\x93NUMPY") && start != "SIMPLE  ") {
    throw InputError(
        fmt::format("A lesson's PSF is a PNG, NPY or FITS file, and {} is not.", quotedName(name)));
  }
  return path;
}

}  // namespace proxlens
