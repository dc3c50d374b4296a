#pragma once

#include <span>
#include <vector>

#include "core/image/metadata.h"

namespace proxlens {

// A raw picture's values are on this scale, at whose top the sensor clips.
inline constexpr double sensorWhite = 65535;

// Turns a camera's linear values into sRGB: white balance, primaries and tone curve.
class Developer {
 public:
  explicit Developer(const Development& development);

  // In place, for the one or three values of a pixel. They stay on the scale of sensorWhite.
  void develop(std::span<double> pixel) const;

 private:
  double toned(double light) const;

  Development development_;
  std::vector<double> curve_;  // At even steps in the square root of light, so dense near black.
};

}  // namespace proxlens
