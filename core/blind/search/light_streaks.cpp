#include "core/blind/search/light_streaks.h"

#include <cmath>
#include <numeric>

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
  const Index height = plane.shape().height;
  Array<float> across = plane;
  for (Index y = 0; y < height; ++y) {
    const float* from = plane.row(y);
    float* to = across.row(y);
    for (Index shift = 1; shift <= reach; ++shift) {
      for (Index x = shift; x < width; ++x) to[x] = pick(to[x], from[x - shift]);
      for (Index x = shift; x < width; ++x) to[x - shift] = pick(to[x - shift], from[x]);
    }
  }
  for (Index y = 0; y < height; ++y) {
    float* to = plane.row(y);
    for (Index near = std::max<Index>(y - reach, 0); near <= std::min(y + reach, height - 1);
         ++near) {
      std::transform(to, to + width, across.row(near), to, pick);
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

// Finds connected marks, from the brightest down.
class Marks {
 public:
  Marks(const Array<float>& seen, const Array<float>& light)
      : height_(thinAndBright(seen)), light_(thinAndBright(light)), owner_(seen.shape()) {}

  std::vector<Kernel> brightest() {
    const float least = 0.2F * std::ranges::max(height_);
    std::vector<Index> peaks;
    for (Index i = 0; i < height_.size(); ++i) {
      if (height_[i] > least) peaks.push_back(i);
    }
    std::ranges::stable_sort(peaks, std::greater(), [&](Index i) { return height_[i]; });
    std::vector<Kernel> marks;
    for (const Index peak : peaks) {
      if (owner_[peak] != 0) continue;
      if (std::optional<Kernel> mark = grownFrom(peak)) marks.push_back(*std::move(mark));
      if (marks.size() == mostMarks) break;
    }
    return marks;
  }

 private:
  // Nothing for a mark that is a speck, is too long, or runs into another or the border.
  std::optional<Kernel> grownFrom(Index peak) {
    const Index width = height_.shape().width;
    const float floor = 0.3F * height_[peak];
    std::vector<Index> pixels{peak};
    owner_[peak] = ++count_;
    bool alone = true;
    Index left = width, right = 0, top = height_.shape().height, bottom = 0;
    for (std::size_t next = 0; next < pixels.size(); ++next) {
      const Index x = pixels[next] % width;
      const Index y = pixels[next] / width;
      left = std::min(left, x);
      right = std::max(right, x);
      top = std::min(top, y);
      bottom = std::max(bottom, y);
      if (x == 0 || y == 0 || x == width - 1 || y == height_.shape().height - 1) {
        alone = false;
        continue;
      }
      for (Index near = 0; near < 9; ++near) {
        const Index at = pixels[next] + (near / 3 - 1) * width + near % 3 - 1;
        if (height_[at] <= floor || owner_[at] == count_) continue;
        alone = alone && owner_[at] == 0;
        if (owner_[at] == 0) owner_[pixels.emplace_back(at)] = count_;
      }
    }
    const Index side = std::max(right - left, bottom - top) + 1;
    if (!alone || side < shortestMark || side > longestMark) return std::nullopt;
    Array<double> mark(Shape{right - left + 1, bottom - top + 1});
    for (const Index at : pixels) mark(at % width - left, at / width - top) = light_[at];
    return kernelFrom(mark);
  }

  Array<float> height_;
  Array<float> light_;
  Array<int> owner_;
  int count_ = 0;
};

}  // namespace

std::optional<LightStreak> lightStreak(const Scene& scene) {
  const double scale = std::min(searchedSide / std::sqrt(scene.shape().voxels()), 1.0);
  const auto whole = [&](Light light) { return scene.view(light, scale, 2 * searchedSide).grey; };
  const std::vector<Kernel> marks =
      Marks(whole(Light::stored), whole(scene.lights().back())).brightest();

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
