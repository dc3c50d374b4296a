#pragma once

#include <optional>
#include <string>

#include "core/image/image.h"

namespace proxlens {

// A sample, cut and shrunk so that a lesson answers at once.
struct LessonPicture {
  std::string sample;
  std::optional<Region> crop;  // In x and y only.
  int shrink = 1;

  bool operator==(const LessonPicture&) const = default;
};

// Throws InputError where the crop does not lie inside the sample.
Image loadPicture(const LessonPicture& picture);

}  // namespace proxlens
