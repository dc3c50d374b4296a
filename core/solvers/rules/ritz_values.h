#pragma once

#include <optional>
#include <vector>

#include "core/solvers/rules/steplength.h"

namespace proxlens {

// Fletcher's limited-memory steps, as the SGP paper adapts them to a metric and bounds: the last m
// gradients give m estimates of the Hessian's eigenvalues, whose reciprocals are the next m steps.
template <class T>
class RitzValues {
 public:
  RitzValues(int memory, const Shape& shape, const Bounds& bounds);

  // Must see every iteration. Nothing where no estimate is positive, or there are too few
  // gradients.
  std::optional<double> next(const StepHistory<T>& history);

 private:
  void refill();

  Bounds bounds_;
  std::vector<Array<T>> gradients_;  // m + 1 of them, the newest last.
  std::vector<double> steps_;        // The αλ that followed each of the first m.
  std::vector<double> queue_;        // The shortest step last.
};

}  // namespace proxlens
