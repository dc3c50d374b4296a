#pragma once

#include "core/image/image.h"

namespace proxlens {

// The sRGB curve (IEC 61966-2-1) between a file's values and light in the same range, or no curve.
class LightCurve {
 public:
  LightCurve() = default;
  // White is the top of an integer type; for floats, the nearest of 1, 255 and 65535.
  explicit LightCurve(const Image& image);

  bool active() const { return white_ > 0; }
  double white() const { return white_; }
  double toLight(double value) const;
  double toValue(double light) const;
  void toLight(Array<double>& values) const;
  void toValue(Array<double>& light) const;

 private:
  double white_ = 0;
};

}  // namespace proxlens
