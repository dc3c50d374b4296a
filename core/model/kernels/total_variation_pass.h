#pragma once

#include "core/model/proximal_term.h"
#include "core/operators/grid.h"

namespace proxlens {

// Where S is 0 any dual step will do, so long as its square stays finite.
constexpr double leastDualMetric = 1e-12;

// One iteration of FISTA on the dual of the total-variation step. With x(w) = P(v − αS∇ᵀw) and
// u = w + β(w − previous), it writes next = u + τ∇x(u) cut back to |nextᵢ| ≤ ρ, and result = x(w).
template <class T>
struct DualPass {
  Grid grid;
  Bounds bounds;
  double weight = 0;
  double inertia = 0;
  const T* dual = nullptr;
  const T* previous = nullptr;
  const T* steps = nullptr;  // τ for each voxel, or null for `step` everywhere.
  double step = 0;
  T* next = nullptr;
  T* result = nullptr;
  Array<T>* scratch = nullptr;  // Of dualScratchShape.
};

// What the same pass measures at x(w).
struct DualMeasures {
  StepResult step;
  double gap = 0;   // ρ TV(x) − ⟨w, ∇x⟩.
  double mass = 0;  // Σ|x|, which sets the round-off in the gap.
};

Shape dualScratchShape(const Grid& grid);

template <class T>
DualMeasures runDualPass(const StepRequest<T>& request, const DualPass<T>& pass);

// For each voxel, 1 / (2 · axes · α · (S + the greatest S among its forward neighbours)).
template <class T>
void fillDualSteps(const Grid& grid, const Array<T>& metric, double steplength, Array<T>& steps);

}  // namespace proxlens
