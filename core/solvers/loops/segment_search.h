#pragma once

#include "core/array/vector_math.h"
#include "core/solvers/loops/loops.h"

namespace proxlens {

// A solver whose step ends in an Armijo search between x and a trial. The bounds hold on all that
// segment, and Hx is interpolated, so the search costs no blur.
template <class T>
class SegmentSolver : public Solver<T> {
 protected:
  using Solver<T>::Solver;

  // `trial` is complete, and `slope` is F's towards it. The search begins at the fraction `first`.
  // Where it moves, `trial` then holds the previous iterate, and the report has the fraction.
  StepStatus searchTowards(Point<T>& trial, double slope, double first, const SearchRule& rule,
                           const std::stop_token& stop) {
    Point<T>& current = this->current_;
    double fraction = 1;
    const auto shorten = [&](double factor) {
      fraction *= factor;
      interpolate(current.x, trial.x, factor, trial.x);
      interpolate(current.blurred, trial.blurred, factor, trial.blurred);
      this->smooth_.evaluate(trial);
    };
    if (first < 1) shorten(first);
    while (!this->accepts(fraction, trial.objective(),
                          current.objective() + rule.sufficient * fraction * slope,
                          this->roundOff())) {
      if (stop.stop_requested()) return StepStatus::interrupted;
      if (fraction < leastShrink) return StepStatus::exhausted;
      shorten(rule.shrink);
    }
    std::swap(current, trial);
    this->report_.fraction = fraction;
    return StepStatus::moved;
  }
};

}  // namespace proxlens
