#include "core/blind/kernel/kernel_fit.h"

#include <numeric>

#include "core/blind/kernel/nonnegative_fit.h"
#include "core/blind/kernel/normal_matrix.h"

namespace proxlens {

Kernel fitKernel(const KernelEquations& equations, const Kernel& start,
                 const KernelPenalties& penalties) {
  const float energy = energyOf(equations);
  if (!(energy > 0)) return start;
  NormalMatrix normal(equations.autocorrelation);
  normal.addRoughnessPenalty(penalties.roughness * energy);
  const float sparsity = penalties.sparsity * std::ranges::max(equations.correlation);
  const float ridge = penalties.ridge * energy;
  const auto gradientAt = [&](const Kernel& kernel) {
    Array<float> gradient = normal(kernel);
    for (Index i = 0; i < kernel.size(); ++i)
      gradient[i] = gradient[i] + ridge * kernel[i] - equations.correlation[i] + sparsity;
    return gradient;
  };
  return nonnegativeFit(start, gradientAt, Array<float>(start.shape(), 1 / (normal.norm() + ridge)),
                        70);
}

double explainedEnergy(const KernelEquations& equations, const Kernel& kernel) {
  const auto dot = [&](const Array<float>& other) {
    return std::inner_product(kernel.begin(), kernel.end(), other.begin(), 0.0);
  };
  const double match = dot(equations.correlation);
  return match > 0 ? match * match / dot(NormalMatrix(equations.autocorrelation)(kernel)) : 0;
}

}  // namespace proxlens
