#include "core/estimate/psf/bead_haze.h"

#include <cmath>
#include <numbers>

#include "core/estimate/psf/star_average.h"
#include "core/estimate/statistics.h"
#include "core/psf/haze_shape.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// Limits on the cost.
constexpr Index widestMeasured = 48;
constexpr Index mostMeasuredValues = 6'000'000;
// These two are set by judgement. The sky is taken on the rim, so the cone must end well inside:
// half of its light within this share of the radius.
constexpr double widestHalfLight = 0.36;
// A slice of a widefield PSF shows at least this share of the light in focus.
constexpr double leastSliceLight = 0.7;

// The light of one slice, as the median of each ring: a neighbouring bead covers little of one.
class RingProfile {
 public:
  RingProfile(const Array<double>& psf, Index z) {
    const Index radius = psf.shape().width / 2;
    std::vector<std::vector<double>> rings(radius + 1);
    for (Index y = -radius; y <= radius; ++y) {
      for (Index x = -radius; x <= radius; ++x) {
        const Index ring = std::lround(std::hypot(x, y));
        if (ring <= radius) rings[ring].push_back(psf(radius + x, radius + y, z));
      }
    }
    double total = 0;
    for (const std::vector<double>& ring : rings) {
      // The innermost rings are too steep for a median.
      double mean = 0;
      for (const double value : ring) mean += value / static_cast<double>(ring.size());
      levels_.push_back(levels_.size() < 4 ? mean : median(ring));
      within_.push_back(total += levels_.back() * static_cast<double>(ring.size()));
    }
  }

  double at(double radius) const {
    const auto below = static_cast<std::size_t>(radius);
    if (below + 1 >= levels_.size()) return 0;
    return std::lerp(levels_[below], levels_[below + 1], radius - static_cast<double>(below));
  }
  double within(double radius) const {
    return within_[std::min(static_cast<std::size_t>(radius), within_.size() - 1)];
  }
  // Infinite where the slice has less.
  double radiusHolding(double light) const {
    const auto ring = std::ranges::find_if(within_, [&](double sum) { return sum >= light; });
    if (ring == within_.end()) return HUGE_VAL;
    const double before = ring == within_.begin() ? 0 : ring[-1];
    return std::max(ring - within_.begin() - 0.5 + (light - before) / (*ring - before), 0.0);
  }

 private:
  std::vector<double> levels_;
  std::vector<double> within_;
};

// One side of focus.
struct Cone {
  std::vector<RingProfile> slices;  // From focus outwards.
  double slope = 0;                 // Of the radius that holds half of the light.

  Index last() const { return std::ssize(slices) - 1; }

  // Far from focus the pattern only grows, in proportion to the distance. The outer slices differ
  // in their rings of diffraction, so their mean is taken.
  double continued(double radius, Index distance) const {
    const Index first = last() - last() / 3;
    double sum = 0;
    for (Index slice = first; slice <= last(); ++slice) {
      const double scale = static_cast<double>(slice) / static_cast<double>(distance);
      sum += scale * scale * slices[slice].at(scale * radius);
    }
    return std::max(sum, 0.0) / static_cast<double>(last() - first + 1);
  }
};

std::optional<Cone> coneOf(const MeanStamp& mean, Index direction, double sigmaZ) {
  const Shape& shape = mean.light.shape();
  const Index radius = shape.width / 2, focus = shape.depth / 2;
  Cone cone{{RingProfile(mean.light, focus)}};
  const double light = cone.slices[0].within(0.5 * radius);
  if (!(light > 0)) return std::nullopt;
  for (Index distance = 1; distance <= focus; ++distance) {
    const Index z = focus + direction * distance;
    RingProfile profile(mean.light, z);
    const double half = profile.radiusHolding(light / 2);
    if (mean.error(radius, radius, z) == 0 || half > widestHalfLight * radius) break;
    cone.slices.push_back(std::move(profile));
    cone.slope = half / distance;
  }
  if (cone.last() < std::max(2.5 * sigmaZ, 2.0) ||
      cone.slices.back().within(3 * cone.slope * cone.last()) < leastSliceLight * light)
    return std::nullopt;
  return cone;
}

}  // namespace

std::optional<Array<double>> beadsWithHaze(const Array<double>& grey, std::vector<Star> beads,
                                           const Shape& core) {
  const Shape& stack = grey.shape();
  const Index radius = std::min({std::max<Index>(5 * (core.width / 2), 24), widestMeasured,
                                 std::max(stack.width, stack.height) / 2 - 3});
  const Index slices = std::min(std::max<Index>(3 * (core.depth / 2), 12), stack.depth - 1);
  if (radius <= core.width / 2) return std::nullopt;
  const Shape measured{2 * radius + 1, 2 * radius + 1, 2 * slices + 1};
  beads.resize(
      std::min<Index>(std::ssize(beads), std::max<Index>(mostMeasuredValues / measured.size(), 8)));
  const MeanStamp mean = meanOfStamps(grey, beads, measured, true);
  const double sigmaZ = beads.front().sigma[2];
  const std::optional<Cone> before = coneOf(mean, -1, sigmaZ), after = coneOf(mean, 1, sigmaZ);
  if (!before && !after) return std::nullopt;
  // Beads near an end of the stack show one side only.
  const std::array cones{before ? &*before : &*after, after ? &*after : &*before};

  const double slope = std::numbers::sqrt2 * std::max(cones[0]->slope, cones[1]->slope);
  const Index side =
      std::max(core.width, 2 * std::min<Index>(std::lround(slope * slices), radius) + 1);
  Array<double> psf = blankKernel(
      shapeForHaze({side, side, measured.depth}, slope, stack, [](const Shape&) { return true; }));
  const Shape& shape = psf.shape();
  for (Index i = 0; i < psf.size(); ++i) {
    const Index x = i % shape.width - shape.width / 2;
    const Index y = i / shape.width % shape.height - shape.height / 2;
    const Index z = i / (shape.width * shape.height) - shape.depth / 2;
    const Cone& cone = *cones[z > 0 ? 1 : 0];
    const double distance = std::hypot(x, y);
    if (std::abs(z) > cone.last()) {
      psf[i] = cone.continued(distance, std::abs(z));
      continue;
    }
    psf[i] = std::max(cone.slices[std::abs(z)].at(distance), 0.0);
    if (2 * distance > core.width) continue;
    // Near the axis the PSF need not be round, where that shows above the noise.
    const double own = mean.light(radius + x, radius + y, slices + z);
    const double error = mean.error(radius + x, radius + y, slices + z);
    if (error > 0 && std::max(own, psf[i]) > 4 * error) psf[i] = std::max(own, 0.0);
  }
  return normalised(std::move(psf));
}

}  // namespace proxlens
