#pragma once

#include "core/model/proximal_term.h"

namespace proxlens {

// The passes of conjugate gradients around a Fourier filter M⁻¹. The preconditioner is
// F S⁻¹ Rᵀ M⁻¹ R S⁻¹ F, where F keeps the variables that no bound holds, S is diagonal, and R
// turns red, green and blue into their mean and two differences.
template <class T>
struct ConjugatePasses {
  const Array<T>& x;
  const Array<T>& gradient;
  const Array<T>& scales;  // S.
  bool rotates;            // Otherwise R is the identity.
  Bounds bounds;

  // result = R S⁻¹ F ∇f. Returns ⟨∇f, earlier⟩.
  double enter(const Array<T>& earlier, Array<T>& result) const;
  // result = F S⁻¹ Rᵀ filtered. Returns ⟨∇f, result⟩.
  double leave(const Array<T>& filtered, Array<T>& result) const;
  // trial = clip(x + α (β direction − preconditioned)), and then direction = (trial − x)/α. Returns
  // ⟨∇f, trial − x⟩.
  double move(double alpha, double beta, const Array<T>& preconditioned, Array<T>& direction,
              Array<T>& trial) const;
};

}  // namespace proxlens
