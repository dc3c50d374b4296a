#include "core/estimate/plane.h"

#include <cmath>

#include "core/estimate/sampling.h"
#include "core/image/image.h"

namespace proxlens {
namespace {

// The lesser of the contrasts along x and y, since edges of one direction cannot fix a kernel.
double contrastIn(const Array<double>& grey, const Region& region, Index reach) {
  const Index stride = std::max<Index>(1, std::min(region.width, region.height) / 48);
  double across = 0;
  double down = 0;
  for (Index y = region.y; y + reach < region.y + region.height; y += stride) {
    for (Index x = region.x; x + reach < region.x + region.width; x += stride) {
      const double right = grey(x + reach, y, region.z) - grey(x, y, region.z);
      const double below = grey(x, y + reach, region.z) - grey(x, y, region.z);
      if (std::isnan(right + below)) continue;
      across += std::abs(right);
      down += std::abs(below);
    }
  }
  return std::min(across, down);
}

}  // namespace

Array<double> greyOf(const Array<double>& data) {
  Array<double> grey(data.shape().withChannels(1));
  const Index channels = data.shape().channels;
  for (Index channel = 0; channel < channels; ++channel) {
    const double* values = data.row(0, 0, channel);
    for (Index i = 0; i < grey.size(); ++i) {
      grey[i] += std::isfinite(values[i]) ? values[i] / channels : NAN;
    }
  }
  return grey;
}

double clippingLevel(const Array<double>& data) {
  const double highest = finiteRange(data).high;
  return std::ranges::count(data, highest) >= 3 * data.shape().channels ? highest : HUGE_VAL;
}

Region informativeRegion(const Array<double>& grey, Index side, Index reach) {
  const Shape& shape = grey.shape();
  const Shape size{std::min(side, shape.width), std::min(side, shape.height)};
  const auto contrast = [&](const Region& window) { return contrastIn(grey, window, reach); };
  return std::ranges::max(windowsOver(shape, size, 4), {}, contrast);
}

}  // namespace proxlens
