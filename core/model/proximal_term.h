#pragma once

#include <cmath>
#include <stop_token>

#include "core/array/array.h"

namespace proxlens {

// When the inner solver of an inexact step may stop, G being its duality gap.
struct InnerAccuracy {
  double gap = 0;  // Stop at G ≤ gap.
  // Or, where positive, at h ≤ descent · (h − G), with h as in StepResult::model.
  double descent = 0;
  double valueAtOrigin = 0;  // g(y), which h needs.
  int iterations = 1500;
  bool stepPerPixel = true;
};

// The forward-backward step argmin g(x) + ‖x − v‖²_{1/S} / (2α), where v = y − αS∇f(y).
template <class T>
struct StepRequest {
  const Array<T>& origin;    // y.
  const Array<T>& gradient;  // ∇f(y).
  const Array<T>* metric;    // S; null for the identity.
  double steplength;         // α.
  InnerAccuracy accuracy;
  std::stop_token stop;
};

// Sums over d = x⁺ − y, which the searches need and the step's own pass can add for free.
struct StepResult {
  double slope = 0;     // ⟨∇f(y), d⟩.
  double distance = 0;  // ‖d‖²_{1/S}.
  double value = 0;     // g(x⁺).
  int innerIterations = 0;
  double firstGap = 0;  // G where the inner solver began.

  // h = ⟨∇f, d⟩ + ‖d‖²_{1/S} / (2α) + g(x⁺) − g(y), negative along a descent direction.
  double model(double steplength, double valueAtOrigin) const {
    return slope + distance / (2 * steplength) + value - valueAtOrigin;
  }
};

// Whether an inner solver that stands at `result`, with this duality gap, may stop.
inline bool accurateEnough(const InnerAccuracy& accuracy, const StepResult& result,
                           double steplength, double gap) {
  if (gap <= accuracy.gap) return true;
  const double model = result.model(steplength, accuracy.valueAtOrigin);
  return accuracy.descent > 0 && model <= accuracy.descent * (model - gap);
}

struct Bounds {
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;
};

// g in F = f + g: a constraint, and perhaps a nonsmooth prior.
template <class T>
class ProximalTerm {
 public:
  virtual ~ProximalTerm() = default;

  // g(x) for an x that meets the constraint.
  virtual double value(const Array<T>& x) = 0;
  virtual StepResult step(const StepRequest<T>& request, Array<T>& result) = 0;
  // The Euclidean projection P onto the constraint.
  virtual void project(Array<T>& x) = 0;
  // The limits on each element. Unless `fixesSum`, P only clips to them.
  virtual Bounds bounds() const = 0;
  virtual bool fixesSum() const { return false; }
};

}  // namespace proxlens
