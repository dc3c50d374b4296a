#pragma once

#include "core/model/problem.h"

namespace proxlens {

// Whether ∇f is affine in x.
template <class T>
bool isQuadratic(const Problem<T>& problem);

// Products with the Hessian of f, as differences of gradients. Each costs one gradient. They are
// exact for a quadratic, and otherwise have about half of the digits.
template <class T>
class HessianProduct {
 public:
  explicit HessianProduct(Problem<T>& problem);

  // ∇²f(x) v, where `gradient` is ∇f(x).
  void apply(const Array<T>& x, const Array<T>& gradient, const Array<T>& v, Array<T>& result);

 private:
  SmoothTerm<T>& smooth_;
  double share_;  // The length of the difference, over that of x.
  Point<T> moved_;
};

// The greatest eigenvalue of ∇²f, by Lanczos's method. Under Gaussian noise it is taken at a flat
// x, where the priors that are built in curve most, so it bounds the curvature everywhere.
// Otherwise it is taken at the start.
template <class T>
double greatestCurvature(Problem<T>& problem, const Array<T>& start);

// The L of a step 1/L: the problem's own, or ‖H‖² where that bounds the curvature, or else the
// above. It is 1 where f is not curved.
template <class T>
double lipschitzOf(Problem<T>& problem, const Array<T>& start);

}  // namespace proxlens
