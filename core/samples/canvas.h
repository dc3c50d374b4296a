#pragma once

#include <complex>
#include <string_view>
#include <vector>

#include "core/base/function_ref.h"
#include "core/image/image.h"

namespace proxlens {

// A place on a canvas as x + iy, with y pointing down. Pixel centres lie at whole numbers.
using Place = std::complex<double>;

// Paints smooth-edged shapes on a grey picture. Later shapes cover earlier ones.
class Canvas {
 public:
  Canvas(Index width, Index height, double value) : pixels_(Shape{width, height}, value) {}

  // The radii are x + iy before the ellipse is turned clockwise by `angle` radians.
  void ellipse(Place centre, Place radii, double angle, double value);
  void disc(Place centre, double radius, double value);
  void rectangle(Place centre, Place size, double angle, double value);
  // Straight lines through the points, with round ends.
  void stroke(const std::vector<Place>& points, double width, double value);
  // Capitals, digits and a few marks, centred on `centre`, in a font of strokes.
  void text(std::string_view text, Place centre, double height, double value);

  // Replaces each pixel within `reach` of the centre in x and y by the mean over its area of
  // shade(offset from the centre, old value).
  void shade(Place centre, double reach, FunctionRef<double(Place offset, double old)> shade);

  Array<double>& pixels() { return pixels_; }

 private:
  // Blends `value` in where the signed distance to a shape within `reach` (x + iy) is negative.
  void cover(Place centre, Place reach, double value, FunctionRef<double(Place)> distance);
  void forEachPixel(Place centre, Place reach, FunctionRef<void(Place offset, double& pixel)> body);

  Array<double> pixels_;
};

// The values rounded to whole numbers, so that last bits of sin and exp do not show.
Image quantised(Array<double> values, SampleType type);

}  // namespace proxlens
