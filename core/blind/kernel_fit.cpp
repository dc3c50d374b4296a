#include "core/blind/kernel_fit.h"

#include <numeric>

#include "core/blind/periodic_plane.h"

namespace proxlens {
namespace {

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

}  // namespace

Kernel fitKernel(const KernelEquations& equations, const Kernel& start,
                 const KernelPenalties& penalties) {
  const float energy = equations.autocorrelation[equations.autocorrelation.size() / 2];
  if (!(energy > 0)) return start;
  NormalMatrix normal(equations.autocorrelation);
  normal.addRoughnessPenalty(penalties.roughness * energy);
  const float sparsity = penalties.sparsity * std::ranges::max(equations.correlation);
  const float ridge = penalties.ridge * energy;
  const float step = 1 / (normal.norm() + ridge);
  Kernel kernel = start;
  Kernel ahead = start;
  for (int count = 0; count < 70; ++count) {
    const Kernel product = normal(ahead);
    const auto inertia = static_cast<float>(count / (count + 3.0));
    for (Index i = 0; i < kernel.size(); ++i) {
      const float slope = product[i] + ridge * ahead[i] - equations.correlation[i] + sparsity;
      const float next = std::max(ahead[i] - step * slope, 0.0F);
      ahead[i] = next + inertia * (next - kernel[i]);
      kernel[i] = next;
    }
  }
  return kernel;
}

double explainedEnergy(const KernelEquations& equations, const Kernel& kernel) {
  const auto dot = [&](const Array<float>& other) {
    return std::inner_product(kernel.begin(), kernel.end(), other.begin(), 0.0);
  };
  const double match = dot(equations.correlation);
  return match > 0 ? match * match / dot(NormalMatrix(equations.autocorrelation)(kernel)) : 0;
}

}  // namespace proxlens
