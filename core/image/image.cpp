#include "core/image/image.h"

#include <cmath>
#include <limits>

#include "core/image/sample_type.h"

namespace proxlens {

std::optional<Range> integerRange(SampleType type) {
  return withSampleType(type, [](auto sample) -> std::optional<Range> {
    using Limits = std::numeric_limits<decltype(sample)>;
    if (!Limits::is_integer) return std::nullopt;
    return Range{static_cast<double>(Limits::min()), static_cast<double>(Limits::max())};
  });
}

double clippingLevelOf(SampleType type, const Metadata& metadata) {
  if (metadata.whiteLevel > 0) return metadata.whiteLevel;
  return integerRange(type).value_or(Range{0, HUGE_VAL}).high;
}

Range finiteRange(const Array<double>& values) {
  Range range{HUGE_VAL, -HUGE_VAL};
  for (const double value : values) {
    // Nearly every value is inside already, and one test that is seldom true is the quickest.
    if (!(value < range.low || value > range.high) || std::isinf(value)) continue;
    range.low = std::min(range.low, value);
    range.high = std::max(range.high, value);
  }
  return range.low <= range.high ? range : Range{};
}

}  // namespace proxlens
