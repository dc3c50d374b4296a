#pragma once

#include "core/image/image.h"

namespace proxlens {

// The sRGB curve (IEC 61966-2-1), on a scale of 1.
double srgbToLight(double level);
double lightToSrgb(double light);

// The curve between a file's values and light in the same range, or no curve. It is the file's own
// where that has one, and otherwise sRGB's.
class LightCurve {
 public:
  LightCurve() = default;
  // White is the file's white level, or the top of an integer type; for floats, the nearest of 1,
  // 255 and 65535.
  explicit LightCurve(const Image& image);

  bool active() const { return white_ > 0; }
  bool isSrgb() const { return table_.size() < 2; }
  double white() const { return white_; }
  double toLight(double value) const;
  double toValue(double light) const;
  void toLight(Array<double>& values) const;
  void toValue(Array<double>& light) const;

 private:
  double white_ = 0;
  std::vector<double> table_;  // As Metadata::toneCurve, which rises throughout.
};

}  // namespace proxlens
