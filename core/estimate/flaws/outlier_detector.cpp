#include "core/estimate/flaws/outlier_detector.h"

#include <set>
#include <utility>

#include "core/array/parallel.h"
#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

// A pixel's curvature along a direction is its value less the mean of its two neighbours. Under a
// PSF h it is at most k times its height above the background, where k is the greatest such ratio
// in h itself. An outlier has a ratio near 1. The thresholds are set by judgement, and not fitted.
constexpr double significance = 6.5;         // In standard deviations of the curvature.
constexpr double curvatureDeviation = 1.22;  // √(1 + 1/2), for unit noise.
// An outlier's ratio lies at least this far from k towards 1,
constexpr double firmMargin = 0.4;
// and that of a pixel beside one this far.
constexpr double looseMargin = 0.25;
// However wide the PSF is said to be, a star of 1.5 pixels is no outlier.
constexpr std::array leastRatio{0.72, 0.72, 0.9, 0.9};
// Above this ratio the PSF is undersampled. A star on a pixel's centre is then much narrower than
// their average, and the gap between two stars is as sharp as a dead pixel.
constexpr double undersampled = 0.5;
constexpr double undersampledMargin = 0.85;
constexpr double leastSkirt = 0.06;     // Of its height.
constexpr double greatestShare = 0.05;  // Of the pixels.

constexpr std::array<std::array<Index, 2>, 4> directions{{{1, 0}, {0, 1}, {1, 1}, {1, -1}}};

using Ratios = std::array<double, directions.size()>;

Ratios ratiosOf(const Array<double>& psf, Index channel) {
  const Shape& shape = psf.shape();
  const double* first = psf.row(0, 0, channel);
  const double peak = *std::max_element(first, first + shape.voxels());
  Ratios ratios{};
  for (Index i = 0; i < shape.voxels(); ++i) {
    if (first[i] < 0.2 * peak) continue;
    const Index x = i % shape.width, y = i / shape.width % shape.height;
    const auto at = [&](Index right, Index down) {
      const bool inside =
          x + right >= 0 && x + right < shape.width && y + down >= 0 && y + down < shape.height;
      return inside ? first[i + down * shape.width + right] : 0;
    };
    for (std::size_t d = 0; d < directions.size(); ++d) {
      const auto [right, down] = directions[d];
      ratios[d] = std::max(ratios[d], 1 - (at(right, down) + at(-right, -down)) / (2 * first[i]));
    }
  }
  return ratios;
}

enum class Sharpness {
  explained,
  detail,    // Sharper than the PSF allows, but clearly wider than an outlier.
  doubtful,  // The noise leaves open which of the two it is.
  outlier
};

// One slice. Pixels that have been flagged count as missing.
class OutlierPlane {
 public:
  OutlierPlane(const double* values, const Shape& shape, const Ratios& ratios, double noise,
               const OutlierSearch& search)
      : values_(values),
        width_(shape.width),
        height_(shape.height),
        ratios_(ratios),
        noise_(noise),
        search_(search) {}

  // A quick first test, which nearly all pixels fail.
  void screenRow(Index y, std::vector<Index>& suspects) const {
    const double least = significance * curvatureDeviation * noise_;
    const double* row = values_ + y * width_;
    const double* above = y > 0 ? row - width_ : row + width_;
    const double* below = y + 1 < height_ ? row + width_ : row - width_;
    for (Index x = 0; x < width_; ++x) {
      const double sides = row[x > 0 ? x - 1 : 1] + row[x + 1 < width_ ? x + 1 : x - 1];
      if (std::abs(row[x] - sides / 2) > least ||
          std::abs(row[x] - (above[x] + below[x]) / 2) > least)
        suspects.push_back(y * width_ + x);
    }
  }

  // `sign` is 1 for a pixel that is too bright, and −1 for one that is too dark.
  Sharpness judge(Index place, double sign) const {
    const Index x = place % width_, y = place / width_;
    const double value = sign * values_[place];
    Ratios curvatures{};
    for (std::size_t d = 0; d < directions.size(); ++d) {
      const auto [right, down] = directions[d];
      curvatures[d] =
          value - sign * (towards(x, y, right, down) + towards(x, y, -right, -down)) / 2;
      if (std::isnan(curvatures[d])) curvatures[d] = 0;
    }
    if (!std::ranges::any_of(curvatures, [&](double one) { return one > significance * noise_; }))
      return Sharpness::explained;
    // Clipping makes corners that no PSF could. A hot pixel may be saturated, but stands alone.
    if (countAround(place, [&](double one) { return one >= search_.saturation; }) >= 4)
      return Sharpness::explained;
    const double height = value - background(x, y, sign);
    // The local noise costs the most, so it is measured only where it could matter.
    const double hopeful = std::max(noise_, 0.15 * height);
    if (std::ranges::max(curvatures) < looseMargin * (height - 2 * hopeful))
      return Sharpness::explained;
    // Where a level is one photon, the noise grows faster than a few neighbours can show.
    const double lit = std::max(height - std::ranges::max(curvatures), 0.0);
    const double noise = std::max(localNoise(x, y), std::sqrt(noise_ * lit));
    // The background is one of the least of 24 values, and so about 1.5 deviations too low.
    const Sharpness sharpness = classify(curvatures, height - 1.5 * noise, noise, sign);
    // Even the narrowest star lights the pixels on all four of its sides.
    double skirt = HUGE_VAL;
    for (const auto& [right, down] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}})
      skirt = std::fmin(skirt, sign * at(x + right, y + down) - (value - height));
    const bool starlike = skirt > leastSkirt * height + 2.5 * noise && isExtreme(place, sign);
    return starlike ? std::min(sharpness, Sharpness::detail) : sharpness;
  }

  // Of the 3 × 3 pixels around it.
  bool isExtreme(Index place, double sign) const {
    return countAround(place, [&](double value) { return sign * value > sign * values_[place]; }) ==
           0;
  }

  void flag(Index place) { flagged_.insert(place); }
  const std::set<Index>& flagged() const { return flagged_; }

  // Flags what is doubtful beside an outlier, as along the track of a cosmic ray.
  void grow(std::vector<Index> seeds, double sign) {
    for (int round = 0; round < 12 && !search_.onlyPoints; ++round) {
      std::vector<Index> added;
      for (const Index seed : seeds) {
        for (int i = 0; i < 9; ++i) {
          const Index x = seed % width_ + i % 3 - 1, y = seed / width_ + i / 3 - 1;
          if (std::isnan(at(x, y)) || judge(y * width_ + x, sign) == Sharpness::explained) continue;
          flag(added.emplace_back(y * width_ + x));
        }
      }
      seeds = std::move(added);
    }
  }

 private:
  double at(Index x, Index y) const {
    if (x < 0 || y < 0 || x >= width_ || y >= height_ || flagged_.contains(y * width_ + x))
      return NAN;
    return values_[y * width_ + x];
  }

  // The nearest usable neighbour.
  double towards(Index x, Index y, Index right, Index down) const {
    for (const Index steps : {1, 2}) {
      if (const double value = at(x + steps * right, y + steps * down); std::isfinite(value))
        return value;
    }
    return NAN;
  }

  // The second least of the 5 × 5 pixels, since the least may be an outlier too.
  double background(Index x, Index y, double sign) const {
    double least = HUGE_VAL, second = HUGE_VAL;
    for (int i = 0; i < 25; ++i) {
      const double value = sign * at(x + i % 5 - 2, y + i / 5 - 2);
      if (value < second) second = value < least ? std::exchange(least, value) : value;
    }
    return second;
  }

  // From the scatter of the curvatures around, which also holds where the noise is not white.
  double localNoise(Index x, Index y) const {
    std::array<std::vector<double>, 2> curvatures;
    for (Index row = std::max<Index>(y - 4, 1); row < std::min(y + 5, height_ - 1); ++row) {
      for (Index column = std::max<Index>(x - 4, 1); column < std::min(x + 5, width_ - 1);
           ++column) {
        const double* pixel = values_ + row * width_ + column;
        for (const Index step : {Index{1}, width_}) {
          const double curvature = *pixel - (pixel[-step] + pixel[step]) / 2;
          if (std::isfinite(curvature) && *pixel < search_.saturation)
            curvatures[step > 1].push_back(std::abs(curvature));
        }
      }
    }
    // A bad row or column spoils one direction.
    // A high rank copes with noise that is clipped at zero; for a normal one it is 1.15 deviations.
    const double least =
        std::min(quantile(curvatures[0], 0.75), quantile(curvatures[1], 0.75)) / 1.15;
    return std::max(noise_, least / curvatureDeviation);
  }

  template <class Test>
  int countAround(Index place, const Test& test) const {
    int count = 0;
    for (int i = 0; i < 9; ++i)
      count += test(at(place % width_ + i % 3 - 1, place / width_ + i / 3 - 1)) ? 1 : 0;
    return count;
  }

  Sharpness classify(const Ratios& curvatures, double height, double noise, double sign) const {
    std::size_t sharp = 0;
    Sharpness sharpest = Sharpness::explained;
    for (std::size_t d = 0; d < directions.size(); ++d) {
      // Beside an outlier of the other sign a pixel has a curvature, but no height.
      const double curvature = std::min(curvatures[d], height + 2 * noise), ratio = ratios_[d];
      if (curvature > 0.6 * height) ++sharp;
      const bool coarse = ratios_[d % 2] > undersampled;
      if (coarse && sign < 0) continue;
      if (!(curvature - ratio * std::max(height, 0.0) > significance * curvatureDeviation * noise))
        continue;
      if (curvature <= std::lerp(ratio, 1.0, looseMargin) * height) continue;
      const double least =
          std::max(std::lerp(ratio, 1.0, coarse ? undersampledMargin : firmMargin), leastRatio[d]) *
          height;
      sharpest = std::max(sharpest, curvature - noise > least       ? Sharpness::outlier
                                    : curvature + 2 * noise > least ? Sharpness::doubtful
                                                                    : Sharpness::detail);
    }
    return search_.onlyPoints && sharp < directions.size() ? std::min(sharpest, Sharpness::detail)
                                                           : sharpest;
  }

  const double* values_;
  Index width_, height_;
  Ratios ratios_;
  double noise_;
  OutlierSearch search_;
  std::set<Index> flagged_;
};

// Sums of squares that tell how sharp a picture is as a whole.
struct Roughness {
  double curvature = 0;
  double slope = 0;
  double finest = 0;  // Of (a − b − c + d) / 2 over squares of four, which is mostly noise.

  // White noise adds 3/2 of `finest` to the first sum and 1/2 to the second.
  double sharpness() const { return (curvature - 1.5 * finest) / (slope - 0.5 * finest); }
};

// Without the pixels at and beside the marks.
Roughness roughnessOf(const Array<double>& values, Index channel, const Marks& skipped = {}) {
  const auto [width, height, depth, channels] = values.shape();
  std::vector<bool> near(width * height * depth);
  for (const Span& span : skipped) {
    const Index place = (span.z * height + span.y) * width + span.x;
    // What this takes in beyond an edge lies on another edge, which is left out anyway.
    for (int i = 0; i < 9; ++i)
      near[std::clamp<Index>(place + (i / 3 - 1) * width + i % 3 - 1, 0, std::ssize(near) - 1)] =
          true;
  }
  Roughness sums;
  for (Index i = 0; i < std::ssize(near); ++i) {
    const Index x = i % width, y = i / width % height;
    if (near[i] || x == 0 || y == 0 || x + 1 == width || y + 1 == height) continue;
    const double* pixel = values.row(0, 0, channel) + i;
    const double twist = (pixel[0] - pixel[1] - pixel[width] + pixel[width + 1]) / 2;
    if (!std::isfinite(twist + pixel[-1] + pixel[-width])) continue;
    for (const Index step : {Index{1}, width}) {
      sums.curvature += std::pow(*pixel - (pixel[-step] + pixel[step]) / 2, 2);
      sums.slope += std::pow((pixel[step] - pixel[-step]) / 2, 2);
      sums.finest += twist * twist;
    }
  }
  return sums;
}

// That of most of the channel, and never less than the gap between two of its levels.
double usualNoise(const double* values, const Shape& shape) {
  std::vector<double> sizes;
  double gap = HUGE_VAL, greatest = 0;
  const Index stride = (shape.voxels() / 20000) | 1;
  for (Index i = 0; i + shape.width + 1 < shape.voxels(); i += stride) {
    const double* a = values + i;
    const double size = std::abs(a[0] - a[1] - a[shape.width] + a[shape.width + 1]) / 2;
    if (!std::isfinite(size)) continue;
    sizes.push_back(size);
    greatest = std::max(greatest, std::abs(a[0]));
    if (a[0] != a[1]) gap = std::min(gap, std::abs(a[0] - a[1]));
  }
  return std::max({robustDeviation(std::move(sizes)), 1.5 * gap, 1e-5 * greatest});
}

}  // namespace

Marks outliersIn(const Array<double>& values, Index channel, const Array<double>& psf,
                 Index psfChannel, const OutlierSearch& search) {
  const Shape& shape = values.shape();
  const Ratios ratios = ratiosOf(psf, psfChannel);
  if (std::min(shape.width, shape.height) < 5 || std::ranges::min(ratios) > 0.95) return {};
  const double noise = usualNoise(values.row(0, 0, channel), shape);
  Marks marks;
  Index firm = 0, details = 0;
  for (Index z = 0; z < shape.depth; ++z) {
    const double* slice = values.row(0, z, channel);
    OutlierPlane plane(slice, shape, ratios, noise, search);
    // For each row, the pixels that pass the screen and then are not explained.
    std::vector<std::vector<Index>> suspects(shape.height);
    parallelBlocks(shape.height, shape.width, [&](Index begin, Index end, int) {
      for (Index y = begin; y < end; ++y) {
        plane.screenRow(y, suspects[y]);
        std::erase_if(suspects[y], [&](Index place) {
          return plane.judge(place, 1) == Sharpness::explained &&
                 plane.judge(place, -1) == Sharpness::explained;
        });
      }
    });
    std::vector<Index> left;
    for (const std::vector<Index>& row : suspects) left.insert(left.end(), row.begin(), row.end());
    if (std::ssize(left) > 3 * greatestShare * static_cast<double>(shape.width * shape.height) + 25)
      return {};
    // Bright ones go first, since the pixel between two of them looks dark.
    for (const double sign : {1, -1}) {
      std::vector<Index> seeds;
      std::ranges::copy_if(left, std::back_inserter(seeds), [&](Index place) {
        return plane.isExtreme(place, sign) && plane.judge(place, sign) == Sharpness::outlier;
      });
      for (const Index seed : seeds) plane.flag(seed);
      firm += std::ssize(seeds);
      plane.grow(std::move(seeds), sign);
      std::erase_if(left, [&](Index place) { return plane.flagged().contains(place); });
    }
    details += std::ranges::count_if(left, [&](Index place) {
      return slice[place] < search.saturation &&
             std::max(plane.judge(place, 1), plane.judge(place, -1)) == Sharpness::detail;
    });
    for (const Index place : plane.flagged())
      marks.push_back({place % shape.width, place / shape.width, z, channel});
  }
  // Outliers stand apart from the rest. In a sharp picture they are only its sharpest pixels.
  const Index count = std::ssize(marks);
  if (details > firm || count > greatestShare * static_cast<double>(shape.voxels())) return {};
  if (marks.empty()) return marks;
  // No picture under this PSF is sharper than the PSF itself.
  const Roughness rest = roughnessOf(values, channel, marks);
  const bool sharp = rest.curvature > 1.1 * 1.5 * rest.finest &&
                     rest.sharpness() > 1.2 * roughnessOf(psf, psfChannel).sharpness() + 0.01;
  return sharp ? Marks() : marks;
}

}  // namespace proxlens
