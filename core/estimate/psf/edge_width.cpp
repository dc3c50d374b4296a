#include "core/estimate/psf/edge_width.h"

#include <cmath>
#include <numbers>

#include "core/estimate/statistics.h"
#include "core/operators/blur.h"
#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// The slopes are followed until they have fallen to this share. It was fitted on small regions of
// simulated and real photographs.
constexpr double slopeLeft = 0.55;
// They count from the scale at which they are so many times those of noise. Set by judgement.
constexpr double leastOverNoise = 4;

// NaN where much of the neighbourhood is missing.
Array<double> smoothedOverKnown(Array<double> values, double sigma) {
  Array<double> known(values.shape()), sums(values.shape());
  for (Index i = 0; i < values.size(); ++i) {
    known[i] = std::isfinite(values[i]) ? 1 : 0;
    if (known[i] == 0) values[i] = 0;
  }
  const auto blur = makeBlur<double>(values.shape(), gaussianPsf(sigma), Boundary::reflective);
  blur->apply(values, sums);
  blur->apply(known, values);
  for (Index i = 0; i < sums.size(); ++i) sums[i] = values[i] > 0.8 ? sums[i] / values[i] : NAN;
  return sums;
}

// From the mixed second difference, which a blurred scene hardly has.
double fineNoiseOf(const Array<double>& plane) {
  std::vector<double> differences;
  for (Index y = 1; y + 1 < plane.shape().height; y += 2) {
    for (Index x = 1; x + 1 < plane.shape().width; x += 2) {
      const auto along = [&](Index row) {
        return plane(x - 1, row) - 2 * plane(x, row) + plane(x + 1, row);
      };
      const double difference = (along(y - 1) - 2 * along(y) + along(y + 1)) / 6;
      if (std::isfinite(difference)) differences.push_back(difference);
    }
  }
  return robustDeviation(std::move(differences));
}

}  // namespace

EdgeWidths::EdgeWidths(const Array<double>& plane) {
  const double noise = fineNoiseOf(plane);
  const double side = std::min(plane.shape().width, plane.shape().height);
  for (int step = 0; std::exp2(0.4 * step) < side / 4; ++step) {
    const double smoothing = std::exp2(0.4 * step);
    const Index bin = std::max<Index>(static_cast<Index>(smoothing / 2), 1);
    const double ofBin = (bin * bin - 1) / 12.0;
    const Array<double> soft = smoothedOverKnown(bin > 1 ? blockMeans(plane, bin) : plane,
                                                 std::sqrt(smoothing * smoothing - ofBin) / bin);
    // The central difference smooths too.
    Scale scale{.variance = smoothing * smoothing + bin * bin / 3.0};
    scale.noise = noise / (std::sqrt(8 * std::numbers::pi) * scale.variance);
    double count = 0;
    for (Index y = 1; y + 1 < soft.shape().height; ++y) {
      for (Index x = 1; x + 1 < soft.shape().width; ++x) {
        const double gx = (soft(x + 1, y) - soft(x - 1, y)) / (2.0 * bin);
        const double gy = (soft(x, y + 1) - soft(x, y - 1)) / (2.0 * bin);
        if (!std::isfinite(gx + gy)) continue;
        const double xx = gx * gx, xy = gx * gy, yy = gy * gy;
        const std::array terms{xx * xx, xx * xy, xx * yy, xy * yy, yy * yy};
        for (std::size_t i = 0; i < terms.size(); ++i) scale.moments[i] += terms[i];
        ++count;
      }
    }
    if (count == 0) break;
    for (double& moment : scale.moments) moment /= count;
    scales_.push_back(scale);
  }
}

std::optional<double> EdgeWidths::sigma(std::optional<double> degrees) const {
  const double c = std::cos(degrees.value_or(0) * std::numbers::pi / 180);
  const double s = -std::sin(degrees.value_or(0) * std::numbers::pi / 180);
  // The fourth power lets the strongest edges speak.
  const auto slopeAt = [&](const Scale& scale) {
    const auto& m = scale.moments;
    const double mean = degrees ? c * c * (c * c * m[0] + 4 * c * s * m[1] + 6 * s * s * m[2]) +
                                      s * s * s * (4 * c * m[3] + s * m[4])
                                : m[0] + 2 * m[2] + m[4];
    return std::sqrt(std::sqrt(std::max(mean, 0.0)));
  };
  const auto first = std::ranges::find_if(
      scales_, [&](const Scale& scale) { return slopeAt(scale) > leastOverNoise * scale.noise; });
  if (scales_.end() - first < 2) return std::nullopt;
  const double start = slopeAt(*first);
  auto last = first + 1;
  while (last + 1 != scales_.end() && slopeAt(*last) > slopeLeft * start) ++last;
  double left = slopeAt(*last) / start, variance = last->variance;
  if (left < slopeLeft) {
    const double before = slopeAt(last[-1]) / start;
    variance *= std::pow(last[-1].variance / variance,
                         left > 0 ? std::log(slopeLeft / left) / std::log(before / left) : 1);
    left = slopeLeft;
  }
  if (!(left < 1)) return std::nullopt;
  return std::sqrt(std::max((left * left * variance - first->variance) / (1 - left * left), 0.0));
}

}  // namespace proxlens
