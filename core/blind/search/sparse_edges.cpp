#include "core/blind/search/sparse_edges.h"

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
  Spectrum matched = level.pictureSpectrum();
  Array<float> power(blur.shape());
  for (Index i = 0; i < blur.size(); ++i) {
    matched[i] = times(std::conj(blur[i]), matched[i]);
    power[i] = blur[i].real() * blur[i].real() + blur[i].imag() * blur[i].imag();
  }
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
      spectrum[i] = (matched[i] + pull * spectrum[i]) * (1 / (power[i] + pull * laplacian[i]));
    }
    plane.gradients(plane.inverse(std::move(spectrum)), field);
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

}  // namespace

Array<float> sparseEdges(const Level& level, const Kernel& kernel, int age, Index side) {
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
  return edges;
}

}  // namespace proxlens
