#pragma once

#include <string_view>

namespace proxlens {

// Where the first picture of a JPEG file stops. Phones append videos and notes to it.
struct JpegEnd {
  std::size_t offset = 0;
  bool marked = true;  // By the marker for it, which the offset then includes.
};

// The whole file, as marked, where no scan is found.
JpegEnd findJpegEnd(std::string_view file);

}  // namespace proxlens
