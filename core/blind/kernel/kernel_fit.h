#pragma once

#include "core/base/function_ref.h"
#include "core/blind/kernel/kernel.h"
#include "core/blind/kernel/periodic_plane.h"
#include "core/operators/fourier_tiling.h"

namespace proxlens {

// The least-squares problem min ‖k ∗ edges − ∇z‖² in k, as its normal equations.
struct KernelEquations {
  Array<float> autocorrelation;  // Of the edges, over twice the kernel's side less one.
  Array<float> correlation;      // Of the edges with ∇z, over the kernel's side.
};

inline float energyOf(const KernelEquations& equations) {
  return equations.autocorrelation[equations.autocorrelation.size() / 2];
}

// The defaults suit the edges that the network finds.
struct KernelPenalties {
  double sparsity = 0.007;   // Of ‖k‖₁, as a share of the greatest correlation.
  double ridge = 0.01;       // Of ‖k‖², as a share of the edges' energy.
  double roughness = 0.025;  // Of ‖∇k‖², likewise.
};
// With less smoothing, for a kernel that is nearly right.
constexpr KernelPenalties lightPenalties{.ridge = 0.003, .roughness = 0.005};

// Convolution of a kernel with the autocorrelation, on a plane wide enough not to wrap.
class NormalMatrix {
 public:
  // Plus these shares of the edges' energy times ∇ᵀ∇, and times the identity.
  explicit NormalMatrix(const KernelEquations& equations, double roughness = 0, double ridge = 0)
      : side_(sideOf(equations.correlation)),
        plane_({quickestLength(2 * side_, false), quickestLength(2 * side_, false)}),
        spectrum_(plane_.laplacian()) {
    const auto weight = [&](double share) {
      return static_cast<float>(share * energyOf(equations));
    };
    const Spectrum edges = plane_.transfer(equations.autocorrelation);
    for (Index i = 0; i < spectrum_.size(); ++i)
      spectrum_[i] = edges[i].real() + weight(roughness) * spectrum_[i] + weight(ridge);
  }

  float norm() const { return std::ranges::max(spectrum_); }

  Kernel operator()(const Kernel& kernel) const {
    Spectrum product = plane_.transfer(kernel);
    for (Index i = 0; i < product.size(); ++i) product[i] *= spectrum_[i];
    return plane_.aboutOrigin(product, side_);
  }

 private:
  Index side_;
  PeriodicPlane plane_;
  Array<float> spectrum_;  // It is real, since the autocorrelation is even.
};

// Minimises a smooth convex function over x ≥ 0 by FISTA, with a fixed step for each value.
inline Array<float> nonnegativeFit(Array<float> x,
                                   FunctionRef<Array<float>(const Array<float>&)> gradientAt,
                                   const Array<float>& steps, int iterations) {
  Array<float> ahead = x;
  for (int count = 0; count < iterations; ++count) {
    const Array<float> gradient = gradientAt(ahead);
    const auto inertia = static_cast<float>(count / (count + 3.0));
    for (Index i = 0; i < x.size(); ++i) {
      const float next = std::max(ahead[i] - steps[i] * gradient[i], 0.0F);
      ahead[i] = next + inertia * (next - x[i]);
      x[i] = next;
    }
  }
  return x;
}

// Solves the equations for k ≥ 0 from `start`. The result is not yet scaled to sum to 1.
Kernel fitKernel(const KernelEquations& equations, const Kernel& start,
                 const KernelPenalties& penalties = {});

// How much of ‖∇z‖² the best multiple of this kernel explains: ‖∇z‖² less the squared residual.
double explainedEnergy(const KernelEquations& equations, const Kernel& kernel);

}  // namespace proxlens
