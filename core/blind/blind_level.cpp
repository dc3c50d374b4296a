#include "core/blind/blind_level.h"

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/array/vector_math.h"
#include "core/blind/kernel_step.h"
#include "core/blind/periodic_plane.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

constexpr double clearing = 0.1;  // How hard the faint parts of the kernel are pushed to zero.

// A difference of mean square m gets the weight (strength / typical) (m / typical)^−exponent.
constexpr float typical = 1e-4;
constexpr float exponent = 0.78;
constexpr float strength = 1.2;
constexpr float shared = 0.25;  // The part of m that comes from the other direction.

// The lags about zero of a periodic correlation, summed over the channels and scaled.
Array<double> centralLags(const Array<float>& correlation, Index size, double scale) {
  const Shape& grid = correlation.shape();
  Array<double> lags(Shape{size, size});
  for (Index y = 0; y < size; ++y) {
    for (Index x = 0; x < size; ++x) {
      const Index column = (x - size / 2 + grid.width) % grid.width;
      const Index row = (y - size / 2 + grid.height) % grid.height;
      lags(x, y) = scale * (correlation(column, row, 0, 0) + correlation(column, row, 0, 1));
    }
  }
  return lags;
}

// Calls visit(value, frequency, index) over both channels of a spectrum.
template <class Visit>
void forEachFrequency(ComplexArray<float>& spectrum, Visit visit) {
  const Index count = spectrum.shape().voxels();
  for (Index first = 0; first < spectrum.size(); first += count) {
    for (Index i = 0; i < count; ++i) visit(spectrum[first + i], i, first + i);
  }
}

}  // namespace

BlindLevel::BlindLevel(const Array<double>& plane, Array<double> kernel, double noise)
    : grid_{fastLength(plane.shape().width + kernel.shape().width),
            fastLength(plane.shape().height + kernel.shape().height), 1, 2},
      fourier_(grid_),
      observed_(grid_, NAN),
      sharp_(grid_),
      kernel_(std::move(kernel)),
      complete_(fourier_.spectrumShape()),
      noisePrecision_(complete_.shape().withChannels(1)),
      spectrum_(complete_.shape()),
      residual_(grid_),
      direction_(grid_),
      work_(grid_),
      noise_(noise) {
  for (Index axis = 0; axis < 2; ++axis) {
    for (Index y = 0; y + axis < plane.shape().height; ++y) {
      for (Index x = 0; x + 1 - axis < plane.shape().width; ++x) {
        const double difference = plane(x + 1 - axis, y + axis) - plane(x, y);
        if (std::isnan(difference)) continue;
        observed_(x, y, 0, axis) = sharp_(x, y, 0, axis) = difference;
        ++observations_;
      }
    }
  }
  observations_ = std::max(observations_, 1.0);
  const double power = dot(sharp_, sharp_) / observations_ + 1e-5;
  unexplained_ = 0.35 * power;
  precision_ = Array<float>(grid_, 1 / (10 * power));
}

void BlindLevel::iterate(bool movesKernel) {
  weighFrequencies();
  completeData();
  updateDifferences();
  updateVariances();
  if (!movesKernel) return;
  completeData();
  updateKernel();
}

// Differencing amplifies white noise at high frequencies, so the low ones get more weight.
void BlindLevel::weighFrequencies() {
  transfer_ = ComplexArray<float>(transferFunction(kernel_, grid_.withChannels(1)));
  const auto blueness = [&](Index frequency, Index length) {
    return noise_ * noise_ * (1 - std::cos(2 * std::numbers::pi * frequency / length));
  };
  const Shape& half = noisePrecision_.shape();
  std::vector<double> across(half.width);
  for (Index x = 0; x < half.width; ++x) across[x] = blueness(x, grid_.width);
  information_ = 0;
  for (Index y = 0; y < half.height; ++y) {
    const double down = blueness(y, grid_.height);
    for (Index x = 0; x < half.width; ++x) {
      noisePrecision_(x, y) = 1 / (unexplained_ + across[x] + down);
      // The half spectrum stands for its mirror image too.
      const double copies = x == 0 || 2 * x == grid_.width ? 1 : 2;
      information_ += copies * noisePrecision_(x, y) * std::norm(transfer_(x, y)) / grid_.voxels();
    }
  }
}

// Filling the gaps with the present prediction makes both steps' equations convolutions.
void BlindLevel::completeData() {
  Array<float>& data = work_;
  fourier_.forward(sharp_, spectrum_);
  forEachFrequency(spectrum_,
                   [&](auto& value, Index f, Index) { value = times(value, transfer_[f]); });
  fourier_.inverse(spectrum_, data);
  double misfit = 0;
  for (Index i = 0; i < data.size(); ++i) {
    if (std::isnan(observed_[i])) continue;
    misfit += std::pow(observed_[i] - data[i], 2);
    data[i] = observed_[i];
  }
  fourier_.forward(data, complete_);
  const double variance = (misfit + uncertainty_ * dot(kernel_, kernel_)) / observations_;
  if (uncertainty_ > 0)
    unexplained_ = std::max(variance - 2 * noise_ * noise_, 0.5 * noise_ * noise_) + 1e-5;
}

// Conjugate gradients on (HᵀQH + W) x = HᵀQy, preconditioned by the diagonal.
void BlindLevel::updateDifferences() {
  const Index size = grid_.size();
  const auto information = static_cast<float>(information_);
  fourier_.forward(sharp_, spectrum_);
  forEachFrequency(spectrum_, [&](auto& value, Index f, Index i) {
    value = noisePrecision_[f] *
            times(std::conj(transfer_[f]), complete_[i] - times(transfer_[f], value));
  });
  fourier_.inverse(spectrum_, residual_);
  for (Index i = 0; i < size; ++i) residual_[i] -= precision_[i] * sharp_[i];

  double previous = HUGE_VAL;
  for (int step = 0; step < 6; ++step) {
    for (Index i = 0; i < size; ++i) work_[i] = residual_[i] / (information + precision_[i]);
    const double agreement = dot(residual_, work_);
    if (!(agreement > 0)) return;
    const auto memory = static_cast<float>(agreement / std::exchange(previous, agreement));
    combine(1, work_, memory, direction_, direction_);
    fourier_.forward(direction_, spectrum_);
    forEachFrequency(spectrum_, [&](auto& value, Index f, Index) {
      value *= noisePrecision_[f] * std::norm(transfer_[f]);
    });
    fourier_.inverse(spectrum_, work_);
    for (Index i = 0; i < size; ++i) work_[i] += precision_[i] * direction_[i];
    const auto length = static_cast<float>(agreement / dot(direction_, work_));
    combine(1, sharp_, length, direction_, sharp_);
    combine(1, residual_, -length, work_, residual_);
  }
}

// The variance of x is taken from the diagonal alone. The weights then follow from E[x²] as in
// reweighted least squares, with a share of the other direction's E[x²] mixed in.
void BlindLevel::updateVariances() {
  const Index count = grid_.voxels();
  uncertainty_ = 0;
  const auto meanSquare = [&](Index i) {
    const float variance = 1 / (information_ + precision_[i]);
    if (!std::isnan(observed_[i])) uncertainty_ += variance;
    return sharp_[i] * sharp_[i] + variance;
  };
  const auto weight = [&](float own, float other) {
    return strength * std::pow(std::lerp(own, other, shared) / typical, -exponent) / typical;
  };
  for (Index i = 0; i < count; ++i) {
    const float across = meanSquare(i);
    const float down = meanSquare(count + i);
    precision_[i] = weight(across, down);
    precision_[count + i] = weight(down, across);
  }
}

// Minimises ‖y − k ∗ x‖² + (Σ variances)‖k‖², both norms weighted by Q.
void BlindLevel::updateKernel() {
  const Index size = kernel_.shape().width;
  Array<float>& lags = work_;
  fourier_.forward(sharp_, spectrum_);
  const auto uncertainty = static_cast<float>(uncertainty_ / 2);
  forEachFrequency(spectrum_, [&](auto& value, Index f, Index i) {
    complete_[i] = noisePrecision_[f] * times(std::conj(value), complete_[i]);
    value = noisePrecision_[f] * (std::norm(value) + uncertainty);
  });
  fourier_.inverse(spectrum_, lags);
  const double scale = 1 / (lags[0] + lags[grid_.voxels()]);
  Array<double> autocorrelation = centralLags(lags, 2 * size - 1, scale);
  // A slight penalty on ‖∇k‖² settles the frequencies that the picture says nothing about.
  const double smoothing = 0.002;
  autocorrelation(size - 1, size - 1) += 4 * smoothing;
  for (const Index beside : {size - 2, size}) {
    autocorrelation(beside, size - 1) -= smoothing;
    autocorrelation(size - 1, beside) -= smoothing;
  }
  fourier_.inverse(complete_, lags);
  Array<double> correlation = centralLags(lags, size, scale);
  // Linearises the penalty Σ log(k + faint), which removes faint values and spares bright ones.
  const double faint = 0.05 * std::ranges::max(kernel_);
  for (Index i = 0; i < kernel_.size(); ++i) {
    correlation[i] -= clearing * faint * faint / (kernel_[i] + faint);
  }
  Array<double> kernel = solveForKernel(autocorrelation, correlation, kernel_);

  const double sum = std::accumulate(kernel.begin(), kernel.end(), 0.0);
  if (!(sum > 0)) return;
  kernel_ = normalised(std::move(kernel));
  for (float& value : sharp_) value *= static_cast<float>(sum);
}

}  // namespace proxlens
