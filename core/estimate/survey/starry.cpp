#include "core/estimate/survey/starry.h"

#include <cmath>

#include "core/estimate/psf/star_shape.h"
#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

// The limits in this file were set on real and simulated skies, and on photographs and cells.
constexpr Index starryWindow = 192;
constexpr std::size_t leastStarryCount = 8;
constexpr std::size_t peaksInWindow = 40;

std::vector<Region> spreadWindows(const Shape& frame) {
  const auto spans = [](Index length) {
    const Index count = std::clamp<Index>(length / starryWindow, 1, 3);
    const Index cell = length / count, side = std::min(cell, 4 * starryWindow / 3);
    std::vector<std::pair<Index, Index>> all(count);
    for (Index i = 0; i < count; ++i) all[i] = {i * cell + (cell - side) / 2, side};
    return all;
  };
  std::vector<Region> windows;
  for (const auto& [y, height] : spans(frame.height)) {
    for (const auto& [x, width] : spans(frame.width)) windows.push_back({x, y, 0, width, height});
  }
  return windows;
}

// How far a pixel rises above, or sinks below, its surroundings in every direction, and how far in
// some only, as on an edge or a line. The sums are of cubes, so that noise hardly counts.
struct DetailSums {
  double points = 0;
  double others = 0;

  void add(const Array<double>& grey) {
    constexpr Index far = 8, aslant = 6;
    for (Index y = far; y + far < grey.shape().height; y += 2) {
      for (Index x = far; x + far < grey.shape().width; x += 2) {
        const auto rise = [&](Index right, Index down) {
          return grey(x, y) - (grey(x - right, y - down) + grey(x + right, y + down)) / 2;
        };
        const auto [least, most] =
            std::minmax({rise(far, 0), rise(0, far), rise(aslant, aslant), rise(aslant, -aslant)});
        if (!std::isfinite(least + most)) continue;
        const double size = std::max(most, -least);
        (least > 0.4 * most ? points : others) += size * size * size;
      }
    }
  }
};

}  // namespace

bool isStarry(const Shape& frame, const GreyReader& read) {
  if (std::min(frame.width, frame.height) < 64) return false;
  const std::vector<Region> windows = spreadWindows(frame);
  DetailSums detail;
  for (const Region& window : windows) detail.add(read(window, 1));
  // Each star also makes eight pixels around it sink, by half of its height.
  if (!(detail.points > 0.3 * detail.others)) return false;

  std::vector<std::pair<double, double>> stars;  // The width and the kurtosis of each.
  std::size_t spots = 0;
  for (const Region& window : windows) {
    const Array<double> grey = read(window, 1);
    std::vector<Peak> peaks = findPeaks(grey, false);
    peaks.resize(std::min(peaks.size(), peaksInWindow));
    for (const Peak& peak : peaks) {
      ++spots;
      const std::optional<Star> star = measureStar(grey, peak, HUGE_VAL, 7);
      if (!star) continue;
      const StarShape shape = shapeOf(grey, *star);
      if (shape.peak > 0 && shape.elongation() < 0.25 + 2 * shape.error)
        stars.emplace_back(star->width(), shape.kurtosis);
    }
    if (spots >= 2 * peaksInWindow && 8 * stars.size() < spots) return false;
  }
  if (stars.size() < leastStarryCount || 4 * stars.size() < spots) return false;
  // Cells and lamps are flat on top. So are the bright stars of a stretched picture, but not the
  // narrow ones.
  std::ranges::sort(stars);
  std::vector<double> kurtoses(stars.size() / 2);
  for (std::size_t i = 0; i < kurtoses.size(); ++i) kurtoses[i] = stars[i].second;
  return stars[kurtoses.size() / 2].first < 1.2 || median(std::move(kurtoses)) > 1.73;
}

}  // namespace proxlens
