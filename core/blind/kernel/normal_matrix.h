#pragma once

#include "core/blind/kernel/kernel.h"
#include "core/blind/kernel/periodic_plane.h"

namespace proxlens {

// Convolution of a kernel with the autocorrelation, on a plane wide enough not to wrap.
class NormalMatrix {
 public:
  explicit NormalMatrix(const Array<float>& autocorrelation)
      : side_(autocorrelation.shape().width / 2 + 1),
        plane_({8 * fastLength(side_ / 4 + 1), 8 * fastLength(side_ / 4 + 1)}),
        spectrum_(plane_.transfer(autocorrelation)),
        padded_(plane_.shape()) {}

  // Adds this multiple of ∇ᵀ∇.
  void addRoughnessPenalty(float weight) {
    for (Index i = 0; i < spectrum_.size(); ++i) spectrum_[i] += weight * plane_.laplacian()[i];
  }
  // Adds this multiple of the identity.
  void addRidgePenalty(float weight) {
    for (std::complex<float>& value : spectrum_) value += weight;
  }

  float norm() const {
    return std::ranges::max(spectrum_, {}, [](auto value) { return value.real(); }).real();
  }

  Kernel operator()(const Kernel& kernel) {
    for (Index y = 0; y < side_; ++y) std::copy_n(kernel.row(y), side_, padded_.row(y));
    Spectrum product = plane_.forward(padded_);
    for (Index i = 0; i < product.size(); ++i) product[i] *= spectrum_[i].real();
    return crop(plane_.inverse(std::move(product)), wholeRegion(kernel.shape()));
  }

 private:
  Index side_;
  PeriodicPlane plane_;
  Spectrum spectrum_;
  Array<float> padded_;
};

}  // namespace proxlens
