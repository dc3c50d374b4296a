#include "core/estimate/psf/star_average.h"

#include <cmath>
#include <tuple>
#include <utility>

#include "core/estimate/statistics.h"
#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

constexpr Index lanczosLobes = 4;
// The sky is measured on a rim this wide beyond the kernel.
constexpr Index rim = 3;

Position offsetOf(Index index, const Shape& shape) {
  const std::array<Index, 3> offset{index % shape.width - shape.width / 2,
                                    index / shape.width % shape.height - shape.height / 2,
                                    index / (shape.width * shape.height) - shape.depth / 2};
  return {1.0 * offset[0], 1.0 * offset[1], 1.0 * offset[2]};
}

double radiusOf(Index index, const Shape& shape) {
  const Position offset = offsetOf(index, shape);
  return std::hypot(offset[0], offset[1]);
}

// The surroundings of a star with its centre on the middle voxel; NaN beyond the frame.
Array<double> cutOut(const Array<double>& grey, const Position& centre, const Shape& shape) {
  std::array<AxisFilter, 3> filters;
  for (int axis = 0; axis < grey.shape().axes(); ++axis) {
    const Index last = grey.shape().extent(axis) - 1, half = shape.extent(axis) / 2;
    for (Index to = -half; to < shape.extent(axis) - half; ++to) {
      const double place = centre[axis] + to;
      const auto below = static_cast<Index>(std::floor(place));
      std::vector<FilterTap>& taps = filters[axis].emplace_back();
      double total = place < -0.5 || place > last + 0.5 ? NAN : 0;
      for (Index from = below - lanczosLobes + 1; from <= below + lanczosLobes; ++from) {
        taps.push_back({std::clamp<Index>(from, 0, last), lanczos(from - place, lanczosLobes)});
        total += taps.back().weight;
      }
      for (FilterTap& tap : taps) tap.weight /= total;
    }
  }
  return filtered<double>(grey, filters);
}

// Takes off the tilted plane that the rim lies on, and returns the rim's scatter about it.
double subtractSky(Array<double>& cut) {
  const Shape& shape = cut.shape();
  std::vector<Index> ring;
  for (Index i = 0; i < cut.size(); ++i) {
    if (radiusOf(i, shape) > shape.width / 2.0 - rim && std::isfinite(cut[i])) ring.push_back(i);
  }
  const auto ringValues = [&] {
    std::vector<double> values(ring.size());
    std::ranges::transform(ring, values.begin(), [&](Index i) { return cut[i]; });
    return values;
  };
  for (int round = 0; round < 2; ++round) {
    const double level = median(ringValues());
    for (double& value : cut) value -= level;
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<double> slopes;
      for (const Index i : ring) {
        const double offset = offsetOf(i, shape)[axis];
        if (std::abs(offset) > shape.width / 4.0) slopes.push_back(cut[i] / offset);
      }
      const double slope = median(slopes);
      for (Index i = 0; i < cut.size(); ++i) cut[i] -= slope * offsetOf(i, shape)[axis];
    }
  }
  return robustDeviation(ringValues());
}

// Returns the usual scatter of the slices that lie in the frame.
double subtractSkyOfEachSlice(Array<double>& cut) {
  const Shape& shape = cut.shape();
  std::vector<double> scatters;
  for (Index z = 0; z < shape.depth; ++z) {
    Array<double> slice = crop(cut, {0, 0, z, shape.width, shape.height, 1});
    if (const double scatter = subtractSky(slice); scatter > 0) scatters.push_back(scatter);
    std::ranges::copy(slice, cut.row(0, z));
  }
  return median(scatters);
}

// The weighted mean of the values near the median, and its standard error.
std::pair<double, double> combine(const std::vector<Stamp>& stamps, Index voxel) {
  std::vector<double> values;
  for (const Stamp& stamp : stamps) {
    if (std::isfinite(stamp.light[voxel])) values.push_back(stamp.light[voxel]);
  }
  // A neighbour only adds light, so of two stars the dimmer is believed.
  const double middle = quantile(values, 0.49);
  double sum = 0;
  double weights = 0;
  for (const Stamp& stamp : stamps) {
    // Stars differ by some percent however bright they are, so none rules the core.
    const double error = std::hypot(stamp.noise, 0.05 * middle);
    if (!(std::abs(stamp.light[voxel] - middle) <= 4 * error)) continue;
    sum += stamp.light[voxel] / (error * error);
    weights += 1 / (error * error);
  }
  return weights > 0 ? std::pair{sum / weights, 1 / std::sqrt(weights)} : std::pair{0.0, 0.0};
}

}  // namespace

std::optional<Stamp> stampOf(const Array<double>& grey, const Star& star, const Position& sigma,
                             const Shape& kernel, bool skyOfEachSlice) {
  Array<double> cut =
      cutOut(grey, star.centre, {kernel.width + 2 * rim, kernel.height + 2 * rim, kernel.depth});
  const double scatter = skyOfEachSlice ? subtractSkyOfEachSlice(cut) : subtractSky(cut);
  Stamp stamp{crop(cut, {rim, rim, 0, kernel.width, kernel.height, kernel.depth})};
  double flux = 0;
  for (Index i = 0; i < stamp.light.size(); ++i) {
    const Position offset = offsetOf(i, kernel);
    const double distance =
        std::hypot(offset[0] / sigma[0], offset[1] / sigma[1], offset[2] / std::max(sigma[2], 0.5));
    if (distance <= 2 && std::isfinite(stamp.light[i])) flux += stamp.light[i];
  }
  if (flux <= 0) return std::nullopt;
  for (double& value : stamp.light) value /= flux;
  stamp.noise = std::max(scatter / flux, 1e-9);
  return stamp;
}

void calmWings(Array<double>& psf, const Array<double>& error) {
  const Shape& shape = psf.shape();
  const Index area = shape.width * shape.height;
  std::vector<std::vector<Index>> rings(shape.width);
  for (Index i = 0; i < area; ++i) rings[std::lround(radiusOf(i, shape))].push_back(i);
  for (Index z = 0; z < shape.depth; ++z) {
    double* slice = psf.row(0, z);
    const double* errors = error.row(0, z);
    bool ended = false;
    bool begun = false;
    for (Index radius = 0; radius < shape.width; ++radius) {
      double mean = 0;
      for (const Index i : rings[radius]) mean += slice[i] / rings[radius].size();
      for (const Index i : rings[radius]) begun = begun || slice[i] > 5 * errors[i];
      ended = ended || radius > shape.width / 2 || (begun && mean <= 0 && shape.depth == 1);
      for (const Index i : rings[radius]) {
        const bool distinct = slice[i] > 4 * errors[i] || mean > 4 * errors[i];
        slice[i] = ended ? 0 : std::max(distinct ? slice[i] : mean, 0.0);
      }
    }
  }
}

MeanStamp meanOfStamps(const Array<double>& grey, const std::vector<Star>& stars,
                       const Shape& kernel, bool skyOfEachSlice) {
  MeanStamp mean{blankKernel(kernel), Array<double>(kernel)};
  std::vector<Stamp> stamps;
  for (const Star& star : stars) {
    if (auto stamp = stampOf(grey, star, stars.front().sigma, kernel, skyOfEachSlice))
      stamps.push_back(std::move(*stamp));
  }
  for (Index i = 0; i < mean.light.size(); ++i)
    std::tie(mean.light[i], mean.error[i]) = combine(stamps, i);
  return mean;
}

Array<double> averageStars(const Array<double>& grey, const std::vector<Star>& stars,
                           const Shape& kernel) {
  auto [psf, error] = meanOfStamps(grey, stars, kernel, false);
  calmWings(psf, error);
  return normalised(std::move(psf));
}

}  // namespace proxlens
