#include "core/psf/background.h"

#include <array>
#include <cmath>
#include <numeric>

#include "core/base/function_ref.h"
#include "core/operators/blur.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// All of these are set by judgement.
// A star's core ends at this share of its peak, and its wings at so many times that radius.
constexpr double coreLevel = 0.02;
constexpr Index coreRadii = 4;
constexpr Index leastWindowRadius = 24;
// A background counts from these shares of the light: one with negative values, one that is noisy,
// and one that is smooth and so might be part of the kernel.
constexpr double leastClippedShare = 1e-4;
constexpr double leastNoisyShare = 0.02;
constexpr double leastSmoothShare = 0.11;
// Noise below this share of the peak is the round-off of a computed kernel.
constexpr double roundOffShare = 1e-6;

using Voxel = std::array<Index, 3>;

double valueAtRank(std::vector<double> values, double share) {
  const auto at = values.begin() + static_cast<Index>(share * (std::ssize(values) - 0.5));
  std::ranges::nth_element(values, at);
  return *at;
}

Array<double> meansOver(const Array<double>& values, Index side) {
  Array<double> means(values.shape());
  makeBlur<double>(values.shape(), boxPsf(side), Boundary::zero)->apply(values, means);
  return means;
}

// The brightest voxel of the brightest spot. A hot pixel is none, as each square's highest is
// left out of its sum.
Voxel peakOf(const Array<double>& light) {
  const Shape& shape = light.shape();
  Voxel best{};
  double most = -HUGE_VAL;
  for (Index z = 0; z < shape.depth; ++z) {
    for (Index y = 1; y + 1 < shape.height; ++y) {
      for (Index x = 1; x + 1 < shape.width; ++x) {
        Voxel top{x, y, z};
        double sum = 0;
        for (Index i = 0; i < 9; ++i) {
          const double value = light(x + i % 3 - 1, y + i / 3 - 1, z);
          sum += value;
          if (value > light(top[0], top[1], z)) top = {x + i % 3 - 1, y + i / 3 - 1, z};
        }
        sum -= light(top[0], top[1], z);
        if (sum > most) best = top;
        most = std::max(most, sum);
      }
    }
  }
  return best;
}

// Visits the pixels of a plane that are above `level`, and joined to (x, y) through such pixels.
void forEachJoined(const Array<double>& plane, Index x, Index y, double level,
                   FunctionRef<void(Index x, Index y)> visit) {
  const Shape& shape = plane.shape();
  std::vector<bool> seen(plane.size());
  for (std::vector<std::array<Index, 2>> open{{x, y}}; !open.empty();) {
    const auto [column, row] = open.back();
    open.pop_back();
    if (column < 0 || row < 0 || column >= shape.width || row >= shape.height ||
        seen[row * shape.width + column] || !(plane(column, row) > level))
      continue;
    seen[row * shape.width + column] = true;
    visit(column, row);
    for (Index i = 0; i < 9; ++i) open.push_back({column + i % 3 - 1, row + i / 3 - 1});
  }
}

// The deviation of white noise, from the differences between neighbours in a row.
double roughnessOf(const std::vector<double>& values) {
  std::vector<double> steps(values.size());
  for (std::size_t i = 1; i < values.size(); ++i) steps[i] = std::abs(values[i] - values[i - 1]);
  return valueAtRank(std::move(steps), 0.68) / std::sqrt(2.0);
}

// The part of a frame that belongs to the star at `peak`. In a stack the haze may reach anywhere,
// and a peak in the corner has its wings in the other corners.
Region windowAbout(const Array<double>& light, const Voxel& peak) {
  const Shape& shape = light.shape();
  if (shape.depth > 1 || peak == Voxel{} ||
      std::max(shape.width, shape.height) <= 2 * leastWindowRadius + 1)
    return wholeRegion(shape);
  const std::vector<double> values(light.begin(), light.end());
  const double sky = valueAtRank(values, 0.5);
  const double edge =
      sky + std::max(coreLevel * (light(peak[0], peak[1]) - sky), 2 * roughnessOf(values));
  Index radius = leastWindowRadius;
  forEachJoined(meansOver(light, 3), peak[0], peak[1], edge, [&](Index x, Index y) {
    radius =
        std::max({radius, coreRadii * std::abs(x - peak[0]), coreRadii * std::abs(y - peak[1])});
  });
  const Index left = std::max<Index>(peak[0] - radius, 0),
              top = std::max<Index>(peak[1] - radius, 0);
  return {left, top, 0, std::min(peak[0] + radius + 1, shape.width) - left,
          std::min(peak[1] + radius + 1, shape.height) - top};
}

struct Rim {
  double level = 0;
  double deviation = 0;
  double error = 0;  // Of the level.
  double roughness = 0;
  double negative = 0;  // The share of values below zero.
  double clipped = 0;   // The mean, once those are zero.
};

// Of a band that runs `inset` pixels inside the edge, in the slices near focus, which haze does not
// reach.
Rim rimOf(const Array<double>& light, Index focus, Index inset) {
  const Shape& shape = light.shape();
  const Index band = 1 + std::min(shape.width, shape.height) / 24, slices = 1 + shape.depth / 24;
  std::vector<double> values;
  for (Index z = std::max<Index>(focus - slices, 0); z <= std::min(focus + slices, shape.depth - 1);
       ++z) {
    for (Index y = 0; y < shape.height; ++y) {
      for (Index x = 0; x < shape.width; ++x) {
        const Index inside = std::min({x, y, shape.width - 1 - x, shape.height - 1 - y}) - inset;
        if (inside >= 0 && inside < band) values.push_back(light(x, y, z));
      }
    }
  }
  // Whole numbers make a median coarse, so the moments of the values near it are taken.
  const double middle = valueAtRank(values, 0.5);
  const double reach = 3 * (valueAtRank(values, 0.75) - valueAtRank(values, 0.25)) +
                       (valueAtRank(values, 0.8) - middle) + 0.01 * std::abs(middle);
  Rim rim{.roughness = roughnessOf(values)};
  std::erase_if(values, [&](double value) { return std::abs(value - middle) > reach; });
  const auto count = static_cast<double>(values.size());
  for (const double value : values) {
    rim.level += value / count;
    rim.negative += value < 0 ? 1 / count : 0;
    rim.clipped += std::max(value, 0.0) / count;
  }
  for (const double value : values) rim.deviation += std::pow(value - rim.level, 2) / count;
  rim.deviation = std::sqrt(rim.deviation);
  rim.error = rim.deviation / std::sqrt(count);
  return rim;
}

// Takes off the slope between opposite edges of a plane.
void removeTilt(Array<double>& plane) {
  const Index width = plane.shape().width, height = plane.shape().height;
  const auto levelOf = [&](const Region& edge) {
    const Array<double> part = crop(plane, edge);
    return valueAtRank({part.begin(), part.end()}, 0.5);
  };
  const double across = levelOf({width - 3, 0, 0, 3, height}) - levelOf({0, 0, 0, 3, height});
  const double down = levelOf({0, height - 3, 0, width, 3}) - levelOf({0, 0, 0, width, 3});
  for (Index y = 0; y < height; ++y) {
    for (Index x = 0; x < width; ++x) {
      plane(x, y) -= across * (x - (width - 1) / 2.0) / (width - 3.0) +
                     down * (y - (height - 1) / 2.0) / (height - 3.0);
    }
  }
}

// One channel's star and what lies around it.
struct Surroundings {
  Surroundings(const Array<double>& psf, Index channel) : light(channelsOf(psf, channel)) {
    peak = peakOf(light);
    window = windowAbout(light, peak);
    cut = window != wholeRegion(psf.shape());
    light = crop(light, window);
    peak = {peak[0] - window.x, peak[1] - window.y, peak[2]};
    if (cut) removeTilt(light);
    rim = rimOf(light, peak[2], 0);
    inner = rimOf(light, peak[2], std::max<Index>(std::min(window.width, window.height) / 8, 1));
  }

  // The wings of a PSF fall outwards, and a background does not.
  bool flat(double tolerance) const {
    return inner.level - rim.level < tolerance * std::abs(rim.level) + 4 * rim.error;
  }
  // Where the sky is gone and wings reach the rim, nothing more is taken off.
  double level() const { return rim.negative > 0.1 && rim.level > 0 && !flat(0.3) ? 0 : rim.level; }

  Array<double> light;
  Voxel peak{};
  Region window;
  bool cut = false;
  Rim rim;
  Rim inner;
};

// A voxel that stands out of the noise keeps its value. Any other takes the mean of its like in the
// smallest square where that stands out, or is zero.
Array<double> aboveNoise(Array<double> light, const Rim& rim) {
  Array<double> kept(light.shape()), open(light.shape(), 1);
  for (const Index side : {3, 5, 9, 17, 33}) {
    const Array<double> sums = meansOver(light, side), shares = meansOver(open, side);
    for (Index i = 0; i < light.size(); ++i) {
      if (open[i] == 0) continue;
      const double mean = sums[i] / shares[i];
      const double error = std::hypot(rim.deviation / (side * std::sqrt(shares[i])), rim.error);
      if (!(mean > (side == 3 ? 4 : 3) * error)) continue;
      kept[i] = side == 3 ? std::max(light[i], 0.0) : mean;
      light[i] = open[i] = 0;
    }
  }
  return kept;
}

bool hasSurroundings(const Array<double>& psf) {
  return std::min(psf.shape().width, psf.shape().height) >= 7 &&
         std::isfinite(std::accumulate(psf.begin(), psf.end(), 0.0));
}

}  // namespace

std::optional<PsfBackground> backgroundOf(const Array<double>& psf) {
  if (!hasSurroundings(psf)) return std::nullopt;
  const Surroundings star(psf, 0);
  const Rim& rim = star.rim;
  // A box has no peak above its rim.
  const double height = star.light(star.peak[0], star.peak[1], star.peak[2]) - rim.level;
  if (height <= 6 * rim.deviation) return std::nullopt;
  const auto voxels = static_cast<double>(psf.shape().voxels());
  const double light = std::accumulate(star.light.begin(), star.light.end(), 0.0) -
                       rim.level * static_cast<double>(star.light.size());
  const auto exceeds = [&](double level, double share) { return level * voxels > share * light; };
  const bool noisy = rim.roughness > 0.5 * rim.deviation;
  if (rim.negative > 0.1 && std::max(rim.deviation, -rim.level) < roundOffShare * height)
    return std::nullopt;
  // A tight cut-out has wings on its offset.
  const bool even =
      rim.level > 4 * rim.deviation && height > 0.3 * rim.level &&
      (star.cut ? star.flat(0.05) : rimOf(star.light, star.peak[2], 1).level < 1.05 * rim.level);
  const bool found = rim.negative > 0.1
                         ? (noisy || star.flat(0.05)) &&
                               exceeds(std::max(rim.clipped, -rim.level), leastClippedShare)
                         : (noisy && star.flat(0.05) && exceeds(rim.level, leastNoisyShare)) ||
                               (even && exceeds(rim.level, leastSmoothShare));
  return found ? std::optional(PsfBackground{star.level(), rim.deviation}) : std::nullopt;
}

Array<double> withoutBackground(const Array<double>& psf) {
  if (!hasSurroundings(psf)) return psf;
  Array<double> result(psf.shape());
  for (Index channel = 0; channel < psf.shape().channels; ++channel) {
    Surroundings star(psf, channel);
    const double level = star.level();
    for (double& value : star.light) value -= level;
    const Array<double> kept = aboveNoise(std::move(star.light), star.rim);
    if (!star.cut) {
      std::ranges::copy(kept, result.row(0, 0, channel));
      continue;
    }
    forEachJoined(kept, star.peak[0], star.peak[1], 0, [&](Index x, Index y) {
      result(star.window.x + x, star.window.y + y, 0, channel) = kept(x, y);
    });
  }
  return result;
}

}  // namespace proxlens
