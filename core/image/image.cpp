#include "core/image/image.h"

#include <cmath>
#include <cstdint>
#include <limits>

namespace proxlens {
namespace {

template <class Integer>
Range rangeOf() {
  return {static_cast<double>(std::numeric_limits<Integer>::min()),
          static_cast<double>(std::numeric_limits<Integer>::max())};
}

}  // namespace

std::optional<Range> integerRange(SampleType type) {
  switch (type) {
    case SampleType::uint8: return rangeOf<std::uint8_t>();
    case SampleType::int8: return rangeOf<std::int8_t>();
    case SampleType::uint16: return rangeOf<std::uint16_t>();
    case SampleType::int16: return rangeOf<std::int16_t>();
    case SampleType::uint32: return rangeOf<std::uint32_t>();
    case SampleType::int32: return rangeOf<std::int32_t>();
    case SampleType::uint64: return rangeOf<std::uint64_t>();
    case SampleType::int64: return rangeOf<std::int64_t>();
    default: return std::nullopt;
  }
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
