#include "core/blind/search/level.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

constexpr double taperReach = 0.6;  // In sides of the kernel.

// From 0 at both ends of a line to 1 at `reach` pixels from them.
std::vector<float> taper(Index length, double reach) {
  std::vector<float> weights(length);
  for (Index i = 0; i < length; ++i) {
    const double depth = std::min(std::min(i, length - 1 - i) / reach, 1.0);
    weights[i] = static_cast<float>(std::sin(std::numbers::pi / 2 * depth));
  }
  return weights;
}

// 1/(1 + e⁻ˣ) to a thousandth, in a form that compilers vectorise.
float logistic(float x) {
  float power = 1 - std::min(std::max(x, -30.0F), 30.0F) / 1024;
  for (int i = 0; i < 10; ++i) power *= power;
  return 1 / (1 + power);
}

}  // namespace

Level::Level(const View& view, Index kernelSide)
    : plane_({4 * fastLength((view.grey.shape().width + 3) / 4),
              4 * fastLength((view.grey.shape().height + 3) / 4)}),
      network_(plane_.shape()),
      noise_(view.noise),
      data_(plane_.shape().withChannels(2)),
      clipped_(plane_.shape()) {
  const Shape& shape = view.grey.shape();
  const std::vector<float> across = taper(shape.width, taperReach * kernelSide);
  const std::vector<float> down = taper(shape.height, taperReach * kernelSide);
  for (Index y = 0; y + 1 < shape.height; ++y) {
    for (Index x = 0; x + 1 < shape.width; ++x) {
      float weight = across[x] * down[y];
      if (!view.missing.empty()) {
        weight *=
            1 - std::max({view.missing(x, y), view.missing(x + 1, y), view.missing(x, y + 1)});
      }
      data_(x, y, 0, 0) = weight * (view.grey(x + 1, y) - view.grey(x, y));
      data_(x, y, 0, 1) = weight * (view.grey(x, y + 1) - view.grey(x, y));
      clipped_(x, y) = view.clipped(x, y);
    }
  }
  parallelFor(2, [&](Index axis, int) { dataSpectra_[axis] = plane_.forward(data_, axis); });
  pictureSpectrum_ = plane_.forward(plane_.divergence(data_));
  pictureSpectrum_[0] = 0;
  for (Index i = 1; i < pictureSpectrum_.size(); ++i) pictureSpectrum_[i] /= plane_.laplacian()[i];
  if (std::ranges::max(clipped_) > 0) clippedSpectrum_ = plane_.forward(clipped_);
}

Level::Prediction Level::predict(const Kernel& kernel, const Prediction* earlier) {
  const Shape& shape = plane_.shape();
  const Index pixels = shape.voxels();
  Spectrum blur;
  Spectrum pull;
  parallelFor(2, [&](Index task, int) {
    if (task == 0) blur = plane_.transfer(kernel);
    if (task == 1 && earlier != nullptr) pull = plane_.forward(plane_.divergence(earlier->sharp));
  });

  // Two Wiener filters, min ‖k ∗ x − z‖² + λ‖∇x − g‖²: one with g = 0, and one with a larger λ and
  // the earlier prediction as g. The third input shows where a saturated light source may be.
  const auto weight = static_cast<float>(0.003 + std::pow(2.5 * noise_, 2));
  Array<float> input(shape.withChannels(EdgeNetwork::inputs));
  parallelFor(3, [&](Index task, int) {
    if (task == 2) {
      std::ranges::transform(clippedShare(blur), input.row(0, 0, 4),
                             [](float share) { return 2 * share; });
      return;
    }
    Spectrum spectrum = correlated(pictureSpectrum_, blur);
    const float lambda = task == 0 ? weight : 3 * weight;
    for (Index i = 0; i < (task == 1 ? pull.size() : 0); ++i) spectrum[i] += lambda * pull[i];
    for (Index i = 0; i < spectrum.size(); ++i) {
      spectrum[i] *= 1 / (powerOf(blur[i]) + lambda * plane_.laplacian()[i]);
    }
    plane_.gradients(plane_.inverse(spectrum), input, 2 * task);
  });
  const double magnitude =
      std::transform_reduce(input.begin(), input.begin() + 2 * pixels, 0.0, std::plus(),
                            [](float value) { return std::abs(value); });
  const auto scale = static_cast<float>(2.5 * magnitude / (2 * pixels) + 1e-6);
  Prediction prediction{.restored = channelsOf(input, 2, 2),
                        .sharp = Array<float>(data_.shape()),
                        .edges = Array<float>(data_.shape())};
  for (Index i = 0; i < 4 * pixels; ++i) input[i] *= 1 / scale;

  Array<float> output(shape.withChannels(EdgeNetwork::outputs));
  network_.apply(input, output);
  const Sums sums = parallelSum(pixels, 1, [&](Index begin, Index end, int) {
    float* gates = output.data() + 4 * pixels;
    for (Index i = begin; i < end; ++i) gates[i] = logistic(gates[i]);
    for (const Index first : {Index{0}, pixels}) {
      float *sharp = prediction.sharp.data() + first, *edges = prediction.edges.data() + first;
      const float *restored = prediction.restored.data() + first, *found = output.data() + first;
      for (Index i = begin; i < end; ++i) sharp[i] = restored[i] + scale * found[i];
      for (Index i = begin; i < end; ++i)
        edges[i] = gates[i] * (sharp[i] + scale * found[2 * pixels + i]);
    }
    Sums part{};
    for (Index i = begin; i < end; ++i) {
      const float strength =
          1e-3F * scale + std::abs(prediction.sharp[i]) + std::abs(prediction.sharp[pixels + i]);
      // Only edges show whether the kernel is right, so each pixel's doubt counts by its gradient.
      const float doubt = output[5 * pixels + i];
      part[0] += strength;
      part[1] += strength * doubt;
      part[2] += strength * doubt * doubt;
    }
    return part;
  });
  prediction.doubt = sums[1] / sums[0];
  prediction.doubtDeviation =
      std::sqrt(std::max(sums[2] / sums[0] - std::pow(prediction.doubt, 2), 0.0));
  return prediction;
}

Array<float> Level::clippedShare(const Spectrum& blur) const {
  if (clippedSpectrum_.empty()) return {};
  return plane_.inverse(correlated(clippedSpectrum_, blur));
}

KernelEquations Level::equations(const Array<float>& edges, Index side) const {
  Spectrum spectra[2];
  parallelFor(2, [&](Index axis, int) { spectra[axis] = plane_.forward(edges, axis); });
  const auto correlation = [&](const Spectrum* others, Index reach) {
    Spectrum sum = emptySpectrum(spectra[0].shape());
    for (Index i = 0; i < sum.size(); ++i) {
      sum[i] = times(std::conj(spectra[0][i]), others[0][i]) +
               times(std::conj(spectra[1][i]), others[1][i]);
    }
    return plane_.aboutOrigin(sum, reach);
  };
  KernelEquations equations;
  parallelFor(2, [&](Index task, int) {
    if (task == 0) equations.autocorrelation = correlation(spectra, 2 * side - 1);
    if (task == 1) equations.correlation = correlation(dataSpectra_, side);
  });
  return equations;
}

}  // namespace proxlens
