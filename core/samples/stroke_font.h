#pragma once

#include "core/samples/canvas.h"

namespace proxlens {

// A line of text as strokes, one unit high, with its top left corner at 0.
struct Lettering {
  std::vector<std::vector<Place>> strokes;
  double width = 0;
};

// Characters that the font lacks become spaces. No system font is used, so the result is the same
// everywhere.
Lettering letter(std::string_view text);

}  // namespace proxlens
