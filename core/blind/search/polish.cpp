#include "core/blind/search/polish.h"

#include <cmath>

#include "core/blind/search/blind_level.h"
#include "core/blind/search/track.h"

namespace proxlens {
namespace {

// BlindLevel gets the picture scaled to this deviation. Its prior is weaker at lower contrast.
constexpr double contrast = 0.15;
constexpr double leastNoise = 0.01;
constexpr int settlingSteps = 3;
constexpr int steps = 10;
// The two estimates err differently, so a mean of them is better than either.
constexpr double variationalShare = 0.6;

Kernel byVariationalBayes(const Kernel& start, const View& view, const std::stop_token& stop) {
  Array<double> plane(view.grey.shape());
  for (Index i = 0; i < plane.size(); ++i) {
    const bool spoilt = view.clipped[i] > 0.1 || (!view.missing.empty() && view.missing[i] > 0.1);
    plane[i] = spoilt ? NAN : contrast * view.grey[i];
  }
  BlindLevel level(plane, start, contrast * std::hypot(view.noise, leastNoise));
  for (int step = 0; step < steps && !stop.stop_requested(); ++step)
    level.iterate(step >= settlingSteps);
  return level.kernel();
}

}  // namespace

Kernel polished(const Kernel& kernel, const Scene& scene, Light light, double scale,
                const std::stop_token& stop) {
  const Index side = sideOf(kernel) + 2;
  const View view = scene.view(light, scale, std::clamp<Index>(8 * side, 448, 640));
  Track track{.light = light, .kernel = kernel};
  {
    Level level(view, side);
    improve(track, level, side, 3, stop, {.ridge = 0.003, .roughness = 0.005});
  }
  Kernel mixed = framed(track.kernel, sideOf(track.kernel) + 2);
  const Kernel thinned = byVariationalBayes(mixed, view, stop);
  for (Index i = 0; i < mixed.size(); ++i) mixed[i] += variationalShare * (thinned[i] - mixed[i]);
  return trimmed(cleaned(mixed, 0.02, 0.02));
}

}  // namespace proxlens
