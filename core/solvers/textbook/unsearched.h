#pragma once

#include <algorithm>

#include "core/solvers/solver.h"

namespace proxlens {

// What the methods without a search share. They can diverge, so they keep their best iterate.
template <class T>
class UnsearchedSolver : public Solver<T> {
 protected:
  UnsearchedSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        trial_(this->current_),
        gradient_(this->smooth_.shape()),
        inner_(method.inner),
        best_(this->current_.x),
        firstObjective_(this->current_.objective()),
        bestObjective_(firstObjective_) {}

  // trial_.x = prox_{αg}(from − α gradient_). The errors of an inexact step are summable.
  void stepFrom(const Array<T>& from, double alpha, const std::stop_token& stop) {
    const double share = std::min(0.5, std::pow(std::max(this->iteration_, 1), -inner_.decay));
    const InnerAccuracy accuracy{.gap = share * this->current_.nonsmooth,
                                 .iterations = inner_.iterations};
    const StepResult step =
        this->proximal_.step({from, gradient_, nullptr, alpha, accuracy, stop}, trial_.x);
    this->report_.innerIterations += step.innerIterations;
  }

  // Evaluates trial_.x, and makes it the current point.
  StepStatus accept(double alpha) {
    Point<T>& current = this->current_;
    this->complete(trial_);
    const double objective = trial_.objective();
    if (!(objective <= current.objective()) && current.objective() <= bestObjective_)
      std::ranges::copy(current.x, best_.begin());
    const double scale = std::abs(firstObjective_) + std::abs(bestObjective_) + this->roundOff();
    if (!std::isfinite(objective) || objective > firstObjective_ + 1e6 * scale) {
      if (current.objective() > bestObjective_) {
        std::ranges::copy(best_, current.x.begin());
        this->complete(current);
      }
      return StepStatus::diverged;
    }
    bestObjective_ = std::min(bestObjective_, objective);
    std::swap(current, trial_);
    this->report_.steplength = alpha;
    this->report_.fraction = 1;
    return StepStatus::moved;
  }

  Point<T> trial_;  // Between iterations it holds the previous iterate.
  Array<T> gradient_;

 private:
  InnerRule inner_;
  Array<T> best_;
  double firstObjective_;
  double bestObjective_;
};

}  // namespace proxlens
