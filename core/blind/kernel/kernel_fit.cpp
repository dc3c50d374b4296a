#include "core/blind/kernel/kernel_fit.h"

#include "core/array/vector_math.h"

namespace proxlens {

Kernel fitKernel(const KernelEquations& equations, const Kernel& start,
                 const KernelPenalties& penalties) {
  const float energy = energyOf(equations);
  if (!(energy > 0)) return start;
  NormalMatrix normal(equations, penalties.roughness);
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
  const double match = dot(kernel, equations.correlation);
  return match > 0 ? match * match / dot(kernel, NormalMatrix(equations)(kernel)) : 0;
}

}  // namespace proxlens
