#include "core/estimate/blind_level.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/estimate/kernel_step.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

template <class T>
double dot(const Array<T>& a, const Array<T>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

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

}  // namespace

BlindLevel::BlindLevel(const Array<double>& plane, Array<double> kernel, double leastVariance)
    : grid_{fastLength(plane.shape().width + kernel.shape().width),
            fastLength(plane.shape().height + kernel.shape().height), 1, 2},
      fourier_(grid_),
      observed_(grid_),
      mask_(grid_),
      kernel_(std::move(kernel)),
      spectrum_(fourier_.spectrumShape()),
      leastVariance_(leastVariance) {
  for (Index axis = 0; axis < 2; ++axis) {
    for (Index y = 0; y + axis < plane.shape().height; ++y) {
      for (Index x = 0; x + 1 - axis < plane.shape().width; ++x) {
        const double difference = plane(x + 1 - axis, y + axis) - plane(x, y);
        if (std::isnan(difference)) continue;
        observed_(x, y, 0, axis) = difference;
        mask_(x, y, 0, axis) = 1;
        ++observations_;
      }
    }
  }
  observations_ = std::max(observations_, 1.0);
  const double power = dot(observed_, observed_) / observations_ + leastVariance;
  noiseVariance_ = std::max(leastVariance, 0.2 * power);
  sharp_ = observed_;
  precision_ = Array<float>(grid_, 1 / (10 * power));
}

void BlindLevel::iterate() {
  transfer_ = ComplexArray<float>(transferFunction(kernel_, grid_.withChannels(1)));
  updateDifferences();
  updateVariances();
  updateKernel();
}

void BlindLevel::blur(const Array<float>& input, Array<float>& output, bool adjoint) {
  fourier_.forward(input, spectrum_);
  const float sign = adjoint ? -1 : 1;
  for (Index channel = 0; channel < 2; ++channel) {
    std::complex<float>* values = spectrum_.row(0, 0, channel);
    for (Index i = 0; i < transfer_.size(); ++i) {
      // Written out, since operator* checks every product for NaN.
      const float real = transfer_[i].real();
      const float imaginary = sign * transfer_[i].imag();
      values[i] = {values[i].real() * real - values[i].imag() * imaginary,
                   values[i].real() * imaginary + values[i].imag() * real};
    }
  }
  fourier_.inverse(spectrum_, output);
}

// Conjugate gradients on (HᵀMH + λW) x = HᵀMy, preconditioned by the diagonal.
void BlindLevel::updateDifferences() {
  const Index size = grid_.size();
  const auto noise = static_cast<float>(noiseVariance_);
  const auto energy = static_cast<float>(dot(kernel_, kernel_));
  Array<float> residual(grid_);
  Array<float> direction(grid_);
  Array<float> product(grid_);
  Array<float> scaled(grid_);
  blur(sharp_, product, false);
  for (Index i = 0; i < size; ++i) product[i] = observed_[i] - mask_[i] * product[i];
  blur(product, residual, true);
  for (Index i = 0; i < size; ++i) residual[i] -= noise * precision_[i] * sharp_[i];

  double previous = HUGE_VAL;
  for (int step = 0, n = 8; step < n; ++step) {
    for (Index i = 0; i < size; ++i) scaled[i] = residual[i] / (energy + noise * precision_[i]);
    const double agreement = dot(residual, scaled);
    if (!(agreement > 0)) return;
    const auto memory = static_cast<float>(agreement / std::exchange(previous, agreement));
    for (Index i = 0; i < size; ++i) direction[i] = scaled[i] + memory * direction[i];
    blur(direction, scaled, false);
    for (Index i = 0; i < size; ++i) scaled[i] *= mask_[i];
    blur(scaled, product, true);
    for (Index i = 0; i < size; ++i) product[i] += noise * precision_[i] * direction[i];
    const auto length = static_cast<float>(agreement / dot(direction, product));
    for (Index i = 0; i < size; ++i) {
      sharp_[i] += length * direction[i];
      residual[i] -= length * product[i];
    }
  }
}

// The variance of x is taken from the diagonal alone: c = 1/(‖k‖²/λ + w). Then w = 1/(x² + c).
void BlindLevel::updateVariances() {
  const double information = dot(kernel_, kernel_) / noiseVariance_;
  uncertainty_ = 0;
  for (Index i = 0; i < grid_.size(); ++i) {
    const double variance = 1 / (information + precision_[i]);
    uncertainty_ += mask_[i] * variance;
    precision_[i] = 1 / (sharp_[i] * sharp_[i] + variance);
  }
}

// Minimises ‖y − k ∗ x‖² + (Σc)‖k‖². Where y is unknown the present prediction stands in, which
// makes the normal equations a convolution.
void BlindLevel::updateKernel() {
  Array<float> work(grid_);
  blur(sharp_, work, false);
  double misfit = 0;
  for (Index i = 0; i < work.size(); ++i) {
    const float residual = observed_[i] - mask_[i] * work[i];
    misfit += residual * residual;
    work[i] += residual;
  }
  const double learnt = (misfit + uncertainty_ * dot(kernel_, kernel_)) / observations_;
  noiseVariance_ = learnt + leastVariance_;

  const Index size = kernel_.shape().width;
  const double scale = 1 / (dot(sharp_, sharp_) + uncertainty_);
  ComplexArray<float> sharpSpectrum(spectrum_.shape());
  fourier_.forward(sharp_, sharpSpectrum);
  fourier_.forward(work, spectrum_);
  for (Index i = 0; i < spectrum_.size(); ++i) spectrum_[i] *= std::conj(sharpSpectrum[i]);
  fourier_.inverse(spectrum_, work);
  const Array<double> correlation = centralLags(work, size, scale);
  for (std::complex<float>& value : sharpSpectrum) value = std::norm(value);
  fourier_.inverse(sharpSpectrum, work);
  Array<double> autocorrelation = centralLags(work, 2 * size - 1, scale);
  autocorrelation(size - 1, size - 1) += scale * uncertainty_;

  Array<double> kernel = solveForKernel(autocorrelation, correlation, kernel_);
  const double sum = std::accumulate(kernel.begin(), kernel.end(), 0.0);
  if (!(sum > 0)) return;
  kernel_ = normalised(std::move(kernel));
  for (float& value : sharp_) value *= static_cast<float>(sum);
}

}  // namespace proxlens
