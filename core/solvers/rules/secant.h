#pragma once

#include "core/solvers/rules/steplength.h"

namespace proxlens {

// Products of the last step s and the change of gradient y, plain or in the metric S.
struct Secant {
  double longNumerator = 0;     // ⟨s/S, s/S⟩.
  double longDenominator = 0;   // ⟨s/S, y⟩.
  double shortNumerator = 0;    // ⟨Ss, y⟩.
  double shortDenominator = 0;  // ⟨Sy, Sy⟩.
};

template <class T>
Secant measureSecant(const StepHistory<T>& history, bool inMetric);

// √S ∇f, zeroed where x is on a bound and the gradient pushes it outward.
template <class T>
void fillFreeGradient(const StepHistory<T>& history, const Bounds& bounds, Array<T>& result);

}  // namespace proxlens
