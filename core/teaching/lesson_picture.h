#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/image/image.h"

namespace proxlens {

// A sample or a file of the lesson's own, cut and shrunk so that a lesson answers at once.
struct LessonPicture {
  std::string sample;          // Or the file's name.
  std::optional<Region> crop;  // In x and y only.
  int shrink = 1;
  std::filesystem::path file;

  bool operator==(const LessonPicture&) const = default;
};

// Throws InputError where the file cannot be read, or the crop does not lie inside the picture.
Image loadPicture(const LessonPicture& picture);

}  // namespace proxlens
