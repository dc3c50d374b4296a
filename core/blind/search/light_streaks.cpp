#include "core/blind/search/light_streaks.h"

#include <cmath>

namespace proxlens {
namespace {

constexpr double searchedSide = 1000;
constexpr Index thickestMark = 11;
constexpr Index shortestMark = 8;
constexpr Index longestMark = 120;
constexpr std::size_t mostMarks = 28;

// The least or greatest value within `reach` pixels, along each axis in turn.
template <class Pick>
Array<float> extreme(Array<float> plane, Index reach, const Pick& pick) {
  const Index width = plane.shape().width;
  for (const auto& [step, length] : {std::pair{Index{1}, width}, {width, plane.size()}}) {
    const Array<float> from = plane;
    for (Index first = 0; first < plane.size(); first += length) {
      for (Index shift = step; shift <= reach * step; shift += step) {
        for (Index i = first + shift; i < first + length; ++i)
          plane[i] = pick(plane[i], from[i - shift]);
        for (Index i = first; i + shift < first + length; ++i)
          plane[i] = pick(plane[i], from[i + shift]);
      }
    }
  }
  return plane;
}

// The morphological top hat: what stands out above its surroundings and is thin.
Array<float> thinAndBright(const Array<float>& grey) {
  const Index reach = thickestMark / 2;
  Array<float> ground =
      extreme(extreme(grey, reach, [](float a, float b) { return std::min(a, b); }), reach,
              [](float a, float b) { return std::max(a, b); });
  std::ranges::transform(grey, ground, ground.begin(), std::minus());
  return ground;
}

// The pixels that are connected with a peak, which it then owns. None for a mark that runs into
// another or the border.
std::vector<Index> grownFrom(Index peak, const Array<float>& height, Array<Index>& owner) {
  const Index width = height.shape().width;
  std::vector<Index> pixels{owner[peak] = peak};
  bool alone = true;
  for (std::size_t next = 0; next < pixels.size(); ++next) {
    const Index x = pixels[next] % width;
    const Index y = pixels[next] / width;
    const bool inside = x > 0 && y > 0 && x < width - 1 && y < height.shape().height - 1;
    alone = alone && inside;
    for (Index near = 0; inside && near < 9; ++near) {
      const Index at = pixels[next] + (near / 3 - 1) * width + near % 3 - 1;
      if (height[at] <= 0.3F * height[peak] || owner[at] == peak) continue;
      alone = alone && owner[at] < 0;
      if (owner[at] < 0) owner[pixels.emplace_back(at)] = peak;
    }
  }
  return alone ? pixels : std::vector<Index>();
}

// Connected marks from the brightest down, but for specks and those that are too long.
std::vector<Kernel> brightestMarks(const Array<float>& height, const Array<float>& light) {
  const Index width = height.shape().width;
  const float least = 0.2F * std::ranges::max(height);
  std::vector<Index> peaks;
  for (Index i = 0; i < height.size(); ++i) {
    if (height[i] > least) peaks.push_back(i);
  }
  std::ranges::stable_sort(peaks, std::greater(), [&](Index i) { return height[i]; });
  Array<Index> owner(height.shape(), -1);
  std::vector<Kernel> marks;
  for (const Index peak : peaks) {
    if (owner[peak] >= 0 || marks.size() == mostMarks) continue;
    const std::vector<Index> pixels = grownFrom(peak, height, owner);
    if (pixels.empty()) continue;
    const auto [top, bottom] = std::ranges::minmax(pixels);
    const auto [left, right] =
        std::ranges::minmax(pixels, {}, [&](Index at) { return at % width; });
    const Shape size{right % width - left % width + 1, bottom / width - top / width + 1};
    const Index side = std::max(size.width, size.height);
    if (side < shortestMark || side > longestMark) continue;
    Array<double> mark(size);
    for (const Index at : pixels)
      mark(at % width - left % width, at / width - top / width) = light[at];
    marks.push_back(kernelFrom(mark));
  }
  return marks;
}

}  // namespace

std::optional<LightStreak> lightStreak(const Scene& scene) {
  const double scale = std::min(searchedSide / std::sqrt(scene.shape().voxels()), 1.0);
  const auto whole = [&](Light light) {
    return thinAndBright(scene.view(light, scale, 2 * searchedSide).grey);
  };
  const std::vector<Kernel> marks =
      brightestMarks(whole(Light::stored), whole(scene.lights().back()));

  std::vector<double> support(marks.size());
  for (std::size_t i = 0; i < marks.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double ratio = 1.0 * sideOf(marks[i]) / sideOf(marks[j]);
      if (ratio > 1.6 || ratio < 1 / 1.6) continue;
      // Weighted by area: small marks can match by chance, or be mere fragments of a streak.
      const double agreement = std::max(likeness(marks[i], marks[j]) - 0.75, 0.0) *
                               std::pow(std::min(sideOf(marks[i]), sideOf(marks[j])), 2);
      support[i] += agreement;
      support[j] += agreement;
    }
  }
  const auto best = std::ranges::max_element(support);
  if (best == support.end() || *best <= 0) return std::nullopt;
  return LightStreak{marks[best - support.begin()], scale, *best};
}

}  // namespace proxlens
