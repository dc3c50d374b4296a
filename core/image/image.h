#pragma once

#include <algorithm>
#include <optional>

#include "core/array/array.h"
#include "core/image/metadata.h"

namespace proxlens {

// How the file stored its values.
enum class SampleType {
  uint8,
  int8,
  uint16,
  int16,
  uint32,
  int32,
  uint64,
  int64,
  float32,
  float64
};

// A picture or a stack, in its file's own units. NaN marks a missing pixel.
struct Image {
  // The array's channel axis holds every channel of the first time point, then of the next.
  Array<double> pixels;
  Index timePoints = 1;
  // The channels are red, green and blue, and are restored together. Otherwise each stands alone.
  bool colour = false;
  // One channel per time point, in the units of the pixels; empty without transparency.
  Array<double> alpha;
  SampleType type = SampleType::float32;
  Metadata metadata;

  const Shape& shape() const { return pixels.shape(); }
  Index channels() const { return shape().channels / timePoints; }
  bool operator==(const Image&) const = default;
};

struct Range {
  double low = 0;
  double high = 0;

  double magnitude() const { return std::max(-low, high); }
};

// What an integer type can hold; nothing for a floating type.
std::optional<Range> integerRange(SampleType type);

// The value from which a picture's pixels are clipped: the file's own white level, or else the top
// of an integer type. Infinite where there is neither.
double clippingLevelOf(SampleType type, const Metadata& metadata);

// The least and greatest finite values; {0, 0} where there is none.
Range finiteRange(const Array<double>& values);

}  // namespace proxlens
