#pragma once

#include <memory>
#include <vector>

#include "core/estimate/flaws/marks.h"
#include "core/image/image_source.h"
#include "core/image/light_curve.h"

namespace proxlens {

// Channels that are solved together: the colours of one time point, or one channel that stands
// alone.
struct Part {
  Index first = 0;  // On the array's channel axis.
  Index count = 1;
  Index channel = 0;  // Within its time point, as recipes and PSFs count.
};

std::vector<Part> partsOf(const Image& image);
// Those of one time point.
std::vector<Part> groupsOf(const ImageHeader& header);
// That of each part of such a picture.
Shape partShape(const ImageHeader& header);

// Owned, or borrowed where a copy would be needless.
using Values = std::shared_ptr<const Array<double>>;

template <class T>
std::shared_ptr<const T> borrowed(const T* object) {
  return {std::shared_ptr<const T>(), object};
}

Values valuesOf(const Array<double>& whole, const Part& part);

// A picture or a piece of one, with the pixels that are left out of its fit.
struct Measurements {
  std::shared_ptr<const Image> image;
  Values mask;  // Null without one.
  FlawMap marks;

  // In the light of this curve, with NaN for masked, marked and infinite pixels.
  Values of(const Part& part, const LightCurve& curve = {}) const;
  // With NaN from this stored level up too, unless that would leave nothing.
  Values below(double saturation, const Part& part, const LightCurve& curve = {}) const;
  // Every channel, as stored.
  Values all() const { return of({0, image->shape().channels}); }
};

bool hasPixels(const Array<double>& values);

}  // namespace proxlens
