#include "core/blind/search/track.h"

#include <cmath>

#include "core/blind/search/sparse_edges.h"

namespace proxlens {
namespace {

Kernel fittedToCartoon(const Level& level, const Kernel& kernel, int age) {
  const Index side = sideOf(kernel);
  // A strong ridge penalty in the first steps keeps a wide kernel from breaking up into rays.
  const KernelPenalties penalties{
      .sparsity = 0.002, .ridge = 0.02 + 0.5 * std::pow(0.92, age), .roughness = 0.015};
  return cleaned(
      fitKernel(level.equations(sparseEdges(level, kernel, age, side), side), kernel, penalties),
      0.04, 0.12);
}

}  // namespace

Index roomFor(const Kernel& kernel) {
  return std::max<Index>(std::lround(1.15 * sideOf(trimmed(kernel)) + 4), 7) | 1;
}

void improve(Track& track, Level& level, Index side, int steps, const std::stop_token& stop,
             const KernelPenalties& penalties) {
  const Shape& shape = level.plane().shape();
  side = std::min(side, std::min(shape.width, shape.height) / 2 - 2) | 1;
  Kernel& kernel = track.kernel;
  const bool cartoon = track.source == EdgeSource::cartoon;
  kernel = framed(cartoon ? centredOnMass(kernel) : trimmed(kernel), side);
  Level::Prediction prediction;
  for (int step = 0; step < steps && !stop.stop_requested(); ++step, ++track.age) {
    // The kernel is not recentred between steps, or it would not align with the last prediction.
    if (cartoon) {
      kernel = fittedToCartoon(level, kernel, track.age);
    } else {
      prediction = level.predict(kernel, step > 0 ? &prediction : nullptr);
      kernel = cleaned(fitKernel(level.equations(prediction.edges, side), kernel, penalties), 0.03,
                       0.02);
    }
  }
  kernel = trimmed(kernel);
}

}  // namespace proxlens
