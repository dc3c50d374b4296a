#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/image/image_source.h"

// A mask that is painted, and written out in place of a file's name: "brush:R,X,Y,X,Y/R,X,Y". Each
// stroke gives its radius and then the pixels that it passes through.

namespace proxlens {

struct Stroke {
  struct Point {
    Index x = 0;
    Index y = 0;

    bool operator==(const Point&) const = default;
  };
  Index radius = 1;
  std::vector<Point> points;

  bool operator==(const Stroke&) const = default;
};

bool isPainted(std::string_view mask);
// None where the mask is not painted. Throws InputError.
std::vector<Stroke> parseStrokes(std::string_view mask);
// Empty without strokes.
std::string toString(const std::vector<Stroke>& strokes);

// One slice of the frame's size that is 1 under the strokes, and 0 elsewhere.
class StrokeSource final : public ImageSource {
 public:
  StrokeSource(std::vector<Stroke> strokes, const Shape& frame);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  std::vector<Stroke> strokes_;
};

}  // namespace proxlens
