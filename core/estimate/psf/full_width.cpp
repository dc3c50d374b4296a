#include "core/estimate/psf/full_width.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

struct Summit {
  const Array<double>& values;
  Index x, y, z, channel;

  double at(Index right, Index down) const {
    const Shape& shape = values.shape();
    const bool inside =
        x + right >= 0 && y + down >= 0 && x + right < shape.width && y + down < shape.height;
    return inside ? values(x + right, y + down, z, channel) : NAN;
  }

  // The logarithm of a Gaussian is a parabola, which places the peak and the half-way points
  // between the pixels.
  double widthAlong(Index right, Index down, double sky) const {
    const double top = at(0, 0) - sky;
    const auto level = [&](Index steps) {
      return std::log(std::max(at(steps * right, steps * down) - sky, 0.02 * top) / top);
    };
    const double curvature = level(-1) + level(1);
    const double centre =
        curvature < 0 ? std::clamp((level(-1) - level(1)) / (2 * curvature), -0.5, 0.5) : 0;
    const double half = centre * (level(1) - level(-1)) / 4 - std::log(2.0);
    double width = 0;
    for (const Index way : {-1, 1}) {
      Index steps = way;
      while (level(steps) > half) steps += way;
      const double share = (level(steps - way) - half) / (level(steps - way) - level(steps));
      width += std::sqrt(
          std::lerp(std::pow(steps - way - centre, 2), std::pow(steps - centre, 2), share));
    }
    return width;
  }

  double width(double sky) const {
    return at(0, 0) > sky ? std::sqrt(widthAlong(1, 0, sky) * widthAlong(0, 1, sky)) : NAN;
  }

  std::vector<double> ringAt(Index radius) const {
    std::vector<double> ring;
    for (Index i = -radius; i < radius; ++i) {
      for (const double value : {at(i, -radius), at(radius, i), at(-i, radius), at(-radius, -i)}) {
        if (std::isfinite(value)) ring.push_back(value);
      }
    }
    return ring;
  }
};

}  // namespace

double fullWidthAt(const Array<double>& values, const std::array<double, 3>& place, Index channel) {
  const Summit given{values, std::lround(place[0]), std::lround(place[1]),
                     std::clamp<Index>(std::lround(place[2]), 0, values.shape().depth - 1),
                     channel};
  Summit summit = given;
  for (int i = 0; i < 9; ++i) {
    if (!(given.at(i % 3 - 1, i / 3 - 1) > summit.at(0, 0))) continue;
    summit.x = given.x + i % 3 - 1;
    summit.y = given.y + i / 3 - 1;
  }
  const double rough = summit.width(median(summit.ringAt(12)));
  if (!(rough > 0)) return NAN;
  std::vector<double> ring = summit.ringAt(std::max<Index>(std::lround(3 * rough), 5));
  const double sky = median(ring);
  for (double& value : ring) value -= sky;
  // Otherwise this would be the width of a peak in the noise.
  return summit.at(0, 0) - sky > 8 * robustDeviation(ring) ? summit.width(sky) : NAN;
}

double fullWidthOf(const Array<double>& psf, Index channel) {
  const Shape& shape = psf.shape();
  const double* first = psf.row(0, 0, channel);
  const Index peak = std::max_element(first, first + shape.voxels()) - first;
  return Summit{psf, peak % shape.width, peak / shape.width % shape.height,
                peak / shape.width / shape.height, channel}
      .width(0);
}

}  // namespace proxlens
