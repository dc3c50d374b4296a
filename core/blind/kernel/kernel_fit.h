#pragma once

#include "core/blind/kernel/kernel.h"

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

// Solves them for k ≥ 0 by FISTA from `start`. The result is not yet scaled to sum to 1.
Kernel fitKernel(const KernelEquations& equations, const Kernel& start,
                 const KernelPenalties& penalties = {});

// How much of ‖∇z‖² the best multiple of this kernel explains: ‖∇z‖² less the squared residual.
double explainedEnergy(const KernelEquations& equations, const Kernel& kernel);

}  // namespace proxlens
