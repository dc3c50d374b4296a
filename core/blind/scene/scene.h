#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/array/array.h"
#include "core/blind/scene/light.h"

namespace proxlens {

// A photograph's values, and what is known of how they were stored.
struct Photograph {
  const Array<double>& values;  // One plane of one or more channels. NaN marks a dropped pixel.
  double clipping = HUGE_VAL;   // Values from here up may have been cut off.
  std::function<double(double)> toLight;  // Empty where the values are known to be linear.
};

// A part of the scene at some scale.
struct View {
  Array<float> grey;
  Array<float> clipped;  // The share of each pixel that is clipped.
  Array<float> missing;  // Likewise. Empty where nothing is.
  double noise = 0;      // The deviation of a pixel, as a share of that of the whole scene.
};

// The grey picture that a blind estimate works on, in either light and at any scale.
class Scene {
 public:
  explicit Scene(const Photograph& photograph);

  const Shape& shape() const { return clipped_.shape(); }
  double shortSide() const { return std::min(shape().width, shape().height); }
  // The stored light, and then the linear one where that may differ.
  std::vector<Light> lights() const;
  // False where all pixels are alike, or differ by little but their noise.
  bool hasContrast() const { return contrasted_ && planes_[0].noise < 0.7; }

  // The part with the most detail, of at most side² pixels once shrunk by `scale`.
  View view(Light light, double scale, Index side) const;
  // This part, shrunk to that size.
  View view(Light light, double scale, const Region& region, const Shape& size) const;
  // The square with the most detail, of at most this side.
  Region detail(Index side) const;

 private:
  struct Plane {
    Array<float> grey;  // With a deviation of 1.
    double noise = 0;
  };
  Plane planeOf(const Array<double>& values, const std::function<double(double)>& curve);
  void mapDetail();
  Region mostDetailedRegion(Index width, Index height) const;

  Array<std::uint8_t> clipped_;
  Array<std::uint8_t> missing_;
  Plane planes_[2];
  bool contrasted_ = false;
  Index cell_ = 1;
  Array<double> detail_;  // Summed-area tables of the cells' contrast, in four directions.
};

}  // namespace proxlens
