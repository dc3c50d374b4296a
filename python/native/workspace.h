#pragma once

#include <mutex>

#include "core/races/posed_problem.h"

namespace proxlens::python {

// A problem with the terms that a user's method calls. Hx is kept for the last x, so that f and ∇f
// there cost what they cost our own methods.
class Workspace {
 public:
  explicit Workspace(PosedProblem problem) : posed(std::move(problem)) { reset(); }

  // Forgets the last x, any warm start, and the count of applications.
  void reset();
  std::int64_t applications() const { return terms_.smooth->applications() - earlierApplications_; }
  // L. Our own methods find it off the clock, so the time that it takes is noted.
  double lipschitz();
  double secondsForLipschitz() const { return secondsForLipschitz_; }
  Shape dataShape() const { return terms_.smooth->blurredShape(); }

  double smooth(Array<double> x);
  double nonsmooth(const Array<double>& x);  // Infinite outside the constraint.
  // ∇f, or the V of its split. Throws InputError where there is no V.
  Array<double> gradient(Array<double> x, bool positivePart);
  // With the steps of a metric, where those are not empty. An inexact step ends once its duality
  // gap is below `tolerance` times g(v).
  Array<double> prox(const Array<double>& v, double step, const Array<double>& steps,
                     double tolerance, int iterations);
  Array<double> project(Array<double> x);
  // These three throw InputError where f has no data term.
  Array<double> forward(Array<double> x);
  Array<double> adjoint(const Array<double>& y);
  Array<double> data() const;

  const PosedProblem posed;
  std::recursive_mutex mutex;  // For the callers, since they have let go of the GIL.

 private:
  void moveTo(Array<double> x);
  DataFit<double>& fit() const;

  Problem<double> terms_;
  Point<double> point_;
  std::int64_t earlierApplications_ = 0;
  double secondsForLipschitz_ = 0;
  bool placed_ = false;
  bool evaluated_ = false;
};

}  // namespace proxlens::python
