#include "core/blind/search/track.h"

#include <cmath>

namespace proxlens {
namespace {

// λ, for a picture with a deviation of 1.
constexpr double firstWeight = 0.1;
constexpr double leastWeight = 0.0025;
constexpr double weightFall = 1.05;  // At each step.
// In each direction, for each pixel of the kernel's side.
constexpr Index edgesWanted = 20;

// By half-quadratic splitting: the gradients that are large enough are kept, x is fitted to them
// and to the data, and the coupling of the two is tightened.
Array<float> cartoonGradients(const Level& level, const Spectrum& blur, double weight) {
  const PeriodicPlane& plane = level.plane();
  const Index pixels = plane.shape().voxels();
  const Spectrum matched = correlated(level.pictureSpectrum(), blur);
  const float* laplacian = plane.laplacian().data();
  Array<float> field = level.data();
  float* right = field.data();
  float* down = right + pixels;
  for (double coupling = 0.08 * weight; coupling < 30; coupling *= 2.5) {
    const auto least = static_cast<float>(weight / coupling);
    for (Index i = 0; i < pixels; ++i) {
      const float kept = right[i] * right[i] + down[i] * down[i] >= least ? 1 : 0;
      right[i] *= kept;
      down[i] *= kept;
    }
    Spectrum spectrum = plane.forward(plane.divergence(field));
    const auto pull = static_cast<float>(coupling);
    for (Index i = 0; i < spectrum.size(); ++i) {
      const float power = blur[i].real() * blur[i].real() + blur[i].imag() * blur[i].imag();
      spectrum[i] = (matched[i] + pull * spectrum[i]) * (1 / (power + pull * laplacian[i]));
    }
    plane.gradients(plane.inverse(spectrum), field);
  }
  return field;
}

// The magnitude of the `count`-th strongest gradient, in the weakest of four directions.
float leastStrength(const Array<float>& field, std::size_t count) {
  const Index pixels = field.shape().voxels();
  std::vector<float> sectors[4];
  for (Index i = 0; i < pixels; ++i) {
    const float right = field[i];
    const float down = field[pixels + i];
    const float squared = right * right + down * down;
    if (squared < 1e-5F) continue;
    sectors[2 * (right * down < 0) + (std::abs(right) < std::abs(down))].push_back(squared);
  }
  float least = HUGE_VALF;
  for (std::vector<float>& sector : sectors) {
    if (sector.size() <= count) return 0;
    std::ranges::nth_element(sector, sector.begin() + count, std::greater());
    least = std::min(least, sector[count]);
  }
  return std::sqrt(least);
}

// Fits the kernel to edges that are found without the network: the strongest gradients of the
// cartoon x that minimises ‖k ∗ x − z‖² + λ · (the number of its gradients that are not zero). With
// `age`, the number of steps taken so far, λ falls and more edges are kept.
Kernel fittedToCartoon(const Level& level, const Kernel& kernel, int age) {
  const Index side = sideOf(kernel);
  const PeriodicPlane& plane = level.plane();
  const Index pixels = plane.shape().voxels();
  const Spectrum blur = plane.transfer(kernel);
  const double weight = std::max(firstWeight * std::pow(weightFall, -age), leastWeight);
  Array<float> edges = cartoonGradients(level, blur, weight);

  // Clipped highlights break the linear blur model, so their edges are dropped.
  const Array<float> lamps = level.clippedShare(blur);
  for (Index i = 0; i < lamps.size(); ++i) {
    if (lamps[i] > 0.1) edges[i] = edges[pixels + i] = 0;
  }
  const float least = leastStrength(edges, edgesWanted * side);
  for (Index i = 0; i < pixels; ++i) {
    const float squared = edges[i] * edges[i] + edges[pixels + i] * edges[pixels + i];
    if (squared < least * least) edges[i] = edges[pixels + i] = 0;
  }
  // A strong ridge penalty in the first steps keeps a wide kernel from breaking up into rays.
  const KernelPenalties penalties{
      .sparsity = 0.002, .ridge = 0.02 + 0.5 * std::pow(0.92, age), .roughness = 0.015};
  return cleaned(fitKernel(level.equations(edges, side), kernel, penalties), 0.04, 0.12);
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
