#pragma once

#include <stop_token>

#include "core/array/vector_math.h"
#include "core/solvers/rules/curvature.h"

namespace proxlens {

// Conjugate gradients on (∇²f(x) + shift) d = r, from d = 0.
template <class T>
class NewtonSystem {
 public:
  NewtonSystem(Problem<T>& problem, int mostIterations)
      : hessian_(problem),
        mostIterations_(mostIterations),
        residual_(problem.smooth->shape()),
        conjugate_(residual_),
        curved_(residual_) {}

  Array<T>& rightSide() { return residual_; }  // `solve` uses it up.

  // Until the residual has fallen by the factor `share`, or a direction has no positive curvature.
  // If the first has none, d is r. `gradient` is ∇f(x). Returns the number of iterations.
  int solve(const Array<T>& x, const Array<T>& gradient, double shift, double share, Array<T>& d,
            const std::stop_token& stop) {
    std::ranges::copy(residual_, conjugate_.begin());
    d.fill(0);
    double size = dot(residual_, residual_);
    const double enough = share * share * size;
    int count = 0;
    while (count < mostIterations_ && size > enough && !stop.stop_requested()) {
      hessian_.apply(x, gradient, conjugate_, curved_);
      combine(1, curved_, shift, conjugate_, curved_);
      const double curvature = dot(conjugate_, curved_);
      if (++count == 1 && !(curvature > 0)) std::swap(d, residual_);
      if (!(curvature > 0)) break;
      combine(1, d, size / curvature, conjugate_, d);
      combine(1, residual_, -size / curvature, curved_, residual_);
      const double next = dot(residual_, residual_);
      combine(1, residual_, next / size, conjugate_, conjugate_);
      size = next;
    }
    return count;
  }

 private:
  HessianProduct<T> hessian_;
  int mostIterations_;
  Array<T> residual_;
  Array<T> conjugate_;
  Array<T> curved_;
};

}  // namespace proxlens
