#pragma once

#include <memory>

#include "core/model/model.h"
#include "core/model/proximal_term.h"
#include "core/operators/grid.h"

namespace proxlens {

// A term whose constraint is a box.
template <class T>
class BoundedTerm : public ProximalTerm<T> {
 public:
  explicit BoundedTerm(const Bounds& bounds) : bounds_(bounds) {}

  void project(Array<T>& x) final;
  Bounds bounds() const final { return bounds_; }

 private:
  Bounds bounds_;
};

// ρ‖x‖₁ in a box; with no weight, the box alone. Its step is exact.
template <class T>
std::unique_ptr<ProximalTerm<T>> makeSeparableTerm(const Bounds& bounds, double weight);

// ρ‖x‖₁ on the simplex of a `flux` constraint. Its step is exact.
template <class T>
std::unique_ptr<ProximalTerm<T>> makeFluxTerm(const Shape& shape, const Constraint& constraint,
                                              double weight);

inline Bounds boundsOf(const Constraint& constraint) {
  return {constraint.least(), constraint.greatest()};
}

// Whichever of those two the constraint needs.
template <class T>
std::unique_ptr<ProximalTerm<T>> makeAbsoluteSumTerm(const Shape& shape,
                                                     const Constraint& constraint, double weight) {
  return constraint.kind == ConstraintKind::flux
             ? makeFluxTerm<T>(shape, constraint, weight)
             : makeSeparableTerm<T>(boundsOf(constraint), weight);
}

// Σ|x|.
template <class T>
double absoluteSum(const Array<T>& x);

// The slope and distance of the step from the request's origin to `result`.
template <class T>
StepResult measureStep(const StepRequest<T>& request, const Array<T>& result);

// The weight of the extrapolation in the inner solvers: FISTA's, with a = 2.1.
inline double innerInertia(int iteration) {
  return iteration > 0 ? (iteration - 1) / (iteration + 2.1) : 0;
}

}  // namespace proxlens
