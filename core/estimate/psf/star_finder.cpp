#include "core/estimate/psf/star_finder.h"

#include <cmath>

#include "core/base/function_ref.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/operators/blur.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

constexpr double detectionDeviations = 6;
constexpr std::size_t mostPeaks = 20000;
// Anything narrower is a hot pixel or a cosmic ray.
constexpr double leastSigma = 0.42;

// A difference of Gaussians, which takes off both the noise and the sky.
Array<float> bandPassed(const Array<double>& grey, bool crowded) {
  const Shape& shape = grey.shape();
  const double sky = median(finiteValues(grey, sparseStride(grey.size())));
  double largest = 0;
  for (const double value : grey) largest = std::fmax(largest, std::abs(value - sky));
  Array<float> levelled(shape);
  for (Index i = 0; i < grey.size(); ++i) {
    if (std::isfinite(grey[i]) && largest > 0) levelled[i] = (grey[i] - sky) / largest;
  }
  const auto smoothed = [&](double sigma) {
    Array<float> result(shape);
    makeBlur<float>(shape, gaussianPsf(sigma, 0, shape.depth > 1 ? 1 : 0), Boundary::reflective)
        ->apply(levelled, result);
    return result;
  };
  Array<float> fine = smoothed(crowded ? 0.6 : 1.2);
  const Array<float> coarse = smoothed(crowded ? 2 : 5);
  for (Index i = 0; i < fine.size(); ++i) fine[i] -= coarse[i];
  return fine;
}

// Visits the voxels within `reach` of a position that lie inside the shape.
void forEachNear(const Shape& shape, const Position& centre, const Position& reach,
                 FunctionRef<void(Index x, Index y, Index z)> visit) {
  std::array<Index, 3> first{};
  std::array<Index, 3> last{};
  for (int axis = 0; axis < 3; ++axis) {
    first[axis] = std::max<Index>(std::lround(centre[axis] - reach[axis]), 0);
    last[axis] = std::min<Index>(std::lround(centre[axis] + reach[axis]), shape.extent(axis) - 1);
  }
  for (Index z = first[2]; z <= last[2]; ++z) {
    for (Index y = first[1]; y <= last[1]; ++y) {
      for (Index x = first[0]; x <= last[0]; ++x) visit(x, y, z);
    }
  }
}

Position reachOf(const Star& star, double sigmas) {
  return {sigmas * star.sigma[0], sigmas * star.sigma[1], sigmas * star.sigma[2]};
}

// The median of a ring round the star, in its own slice.
double skyAround(const Array<double>& grey, const Star& star) {
  const double inner = 3.5 * std::max(star.sigma[0], star.sigma[1]);
  const double outer = 1.3 * inner + 2;
  std::vector<double> ring;
  forEachNear(grey.shape(), star.centre, {outer, outer, 0}, [&](Index x, Index y, Index z) {
    const double radius = std::hypot(x - star.centre[0], y - star.centre[1]);
    if (radius >= inner && radius <= outer && std::isfinite(grey(x, y, z))) {
      ring.push_back(grey(x, y, z));
    }
  });
  return median(ring);
}

// Adaptive moments (Bernstein and Jarvis, AJ 123, 583, 2002): under a Gaussian window that matches
// it, a star has half the window's variance. Returns how far the window moved, or NaN on failure.
double matchWindow(const Array<double>& grey, Star& star, double greatestSigma) {
  const int axes = grey.shape().axes();
  const double sky = skyAround(grey, star);
  double flux = 0;
  Position first{};
  Position second{};
  forEachNear(grey.shape(), star.centre, reachOf(star, 3.5), [&](Index x, Index y, Index z) {
    const Position offset{x - star.centre[0], y - star.centre[1], z - star.centre[2]};
    double exponent = 0;
    for (int axis = 0; axis < axes; ++axis)
      exponent += std::pow(offset[axis] / star.sigma[axis], 2);
    const double light = (grey(x, y, z) - sky) * std::exp(-exponent / 2);
    flux += light;
    for (int axis = 0; axis < axes; ++axis) {
      first[axis] += light * offset[axis];
      second[axis] += light * offset[axis] * offset[axis];
    }
  });
  if (!(flux > 0)) return NAN;
  double change = 0;
  for (int axis = 0; axis < axes; ++axis) {
    const double shift = first[axis] / flux;
    const double variance = second[axis] / flux - shift * shift;
    // A bead may be thinner than a slice, but no star is thinner than a pixel.
    double sigma = std::sqrt(std::max(2 * variance, axis == 2 ? 0.25 : 0.0));
    if (sigma < leastSigma || sigma > greatestSigma) return NAN;
    // A narrower window would close in on the one voxel of a coarsely sampled bead.
    if (axes == 3 && axis < 2) sigma = std::max(sigma, 0.65);
    change = std::max(change, (std::abs(shift) + std::abs(sigma - star.sigma[axis])) / sigma);
    star.centre[axis] += 1.5 * shift;
    star.sigma[axis] = sigma;
  }
  return change;
}

}  // namespace

double Star::width() const {
  return std::sqrt(sigma[0] * sigma[1]);
}

std::vector<Peak> findPeaks(const Array<double>& grey, bool crowded) {
  const Shape& shape = grey.shape();
  const Array<float> detail = bandPassed(grey, crowded);
  const double noise = robustDeviation(finiteValues(detail, sparseStride(detail.size())));
  // The floor keeps round-off out of a picture without noise.
  const double threshold = std::max(detectionDeviations * noise, 1e-4);
  std::vector<Peak> peaks;
  for (Index i = 0; i < detail.size(); ++i) {
    if (detail[i] <= threshold) continue;
    const Index row = i / shape.width;
    const Index slice = row / shape.height;
    const Position position{1.0 * (i % shape.width), 1.0 * (row % shape.height), 1.0 * slice};
    bool highest = true;
    forEachNear(shape, position, {1, 1, 1}, [&](Index x, Index y, Index z) {
      const float& other = detail(x, y, z);
      if (other > detail[i] || (other == detail[i] && &other < &detail[i])) highest = false;
    });
    if (highest) peaks.push_back({position, detail[i], crowded ? 0.7 : 1.5});
  }
  std::ranges::stable_sort(peaks, std::greater(), &Peak::height);
  peaks.resize(std::min(peaks.size(), mostPeaks));
  return peaks;
}

std::vector<Star> undersampledStars(const Array<double>& grey, const std::vector<Peak>& peaks,
                                    double clipped) {
  constexpr double sigma = 0.6;
  std::vector<Star> stars;
  for (const Peak& peak : peaks) {
    const auto x = static_cast<Index>(peak.position[0]), y = static_cast<Index>(peak.position[1]);
    if (std::min({x, y, grey.shape().width - 1 - x, grey.shape().height - 1 - y}) < 4) continue;
    Star star{peak.position, {sigma, sigma, 0}, peak.height};
    const double sky = skyAround(grey, star), top = grey(x, y) - sky;
    const auto share = [&](Index right, Index down) {
      return (grey(x + right, y + down) - sky) / top;
    };
    const auto [least, most] = std::minmax({share(-1, 0), share(1, 0), share(0, -1), share(0, 1)});
    if (!(top > 0 && grey(x, y) < clipped && least > 0.08 && most < 0.45 && most < 2 * least))
      continue;
    star.centre[0] += (share(1, 0) - share(-1, 0)) / (1 + share(1, 0) + share(-1, 0));
    star.centre[1] += (share(0, 1) - share(0, -1)) / (1 + share(0, 1) + share(0, -1));
    stars.push_back(star);
  }
  return stars;
}

std::optional<Star> measureStar(const Array<double>& grey, const Peak& peak, double clipped,
                                double greatestSigma) {
  const Shape& shape = grey.shape();
  Star star{
      peak.position, {peak.firstSigma, peak.firstSigma, shape.depth > 1 ? 1.5 : 0}, peak.height};
  double change = 1;
  for (int round = 0; round < 40 && change > 1e-3; ++round)
    change = matchWindow(grey, star, greatestSigma);
  if (!(change < 0.02)) return std::nullopt;
  for (int axis = 0; axis < shape.axes(); ++axis) {
    const double centre = star.centre[axis];
    const double toFrame = std::min(centre, shape.extent(axis) - 1 - centre);
    // A window that has wandered off belongs to a brighter neighbour.
    const bool wandered = std::abs(centre - peak.position[axis]) > 0.7 + star.sigma[axis];
    if (wandered || toFrame < (axis == 2 ? 1.5 : 2.5) * star.sigma[axis]) return std::nullopt;
  }
  bool saturated = false;
  forEachNear(shape, star.centre, reachOf(star, 2), [&](Index x, Index y, Index z) {
    saturated = saturated || grey(x, y, z) >= clipped;
  });
  if (saturated) return std::nullopt;
  return star;
}

}  // namespace proxlens
