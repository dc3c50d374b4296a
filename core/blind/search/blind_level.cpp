#include "core/blind/search/blind_level.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/array/vector_math.h"
#include "core/blind/kernel/kernel_fit.h"

namespace proxlens {
namespace {

constexpr float clearing = 0.1;  // How hard the faint parts of the kernel are pushed to zero.

// A difference of mean square m gets the weight (strength / typical) (m / typical)^−exponent.
constexpr float typical = 1e-4;
constexpr float exponent = 0.78;
constexpr float strength = 1.2;
constexpr float shared = 0.25;  // The part of m that comes from the other direction.

// Calls visit(value, frequency, index) over both channels of a spectrum.
template <class Visit>
void forEachFrequency(ComplexArray<float>& spectrum, Visit visit) {
  const Index count = spectrum.shape().voxels();
  for (Index first = 0; first < spectrum.size(); first += count) {
    for (Index i = 0; i < count; ++i) visit(spectrum[first + i], i, first + i);
  }
}

}  // namespace

BlindLevel::BlindLevel(const Array<double>& plane, Kernel kernel, double noise)
    : grid_{fastLength(plane.shape().width + kernel.shape().width),
            fastLength(plane.shape().height + kernel.shape().height), 1, 2},
      plane_(grid_.withChannels(1)),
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
  transfer_ = plane_.transfer(kernel_);
  const Shape& half = noisePrecision_.shape();
  information_ = 0;
  for (Index y = 0; y < half.height; ++y) {
    for (Index x = 0; x < half.width; ++x) {
      noisePrecision_(x, y) = 1 / (unexplained_ + noise_ * noise_ / 2 * plane_.laplacian()(x, y));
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
  fourier_.forward(sharp_, spectrum_);
  Spectrum power(transfer_.shape()), match(transfer_.shape());
  const auto uncertainty = static_cast<float>(uncertainty_ / 2);
  forEachFrequency(spectrum_, [&](const auto& value, Index f, Index i) {
    match[f] += noisePrecision_[f] * times(std::conj(value), complete_[i]);
    power[f] += noisePrecision_[f] * (std::norm(value) + uncertainty);
  });
  const Index side = sideOf(kernel_);
  KernelEquations equations{plane_.aboutOrigin(plane_.inverse(std::move(power)), 2 * side - 1),
                            plane_.aboutOrigin(plane_.inverse(std::move(match)), side)};
  // Linearises the penalty Σ log(k + faint), which removes faint values and spares bright ones.
  const float faint = 0.05F * std::ranges::max(kernel_);
  for (Index i = 0; i < kernel_.size(); ++i) {
    equations.correlation[i] -=
        clearing * energyOf(equations) * faint * faint / (kernel_[i] + faint);
  }
  // A slight penalty on ‖∇k‖² settles the frequencies that the picture says nothing about.
  const Kernel kernel =
      fitKernel(equations, kernel_, {.sparsity = 0, .ridge = 0, .roughness = 0.002});

  const auto sum = static_cast<float>(std::accumulate(kernel.begin(), kernel.end(), 0.0));
  if (!(sum > 0)) return;
  for (Index i = 0; i < kernel.size(); ++i) kernel_[i] = kernel[i] / sum;
  for (float& value : sharp_) value *= sum;
}

}  // namespace proxlens
