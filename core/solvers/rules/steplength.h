#pragma once

#include <memory>
#include <vector>

#include "core/model/problem.h"
#include "core/solvers/method.h"

namespace proxlens {

// What a steplength rule may look at. The members named `last` mean nothing at iteration 0, and
// `lastGradient` is kept only for the rules that learn from it.
template <class T>
struct StepHistory {
  int iteration;
  const Point<T>& origin;
  const Point<T>& lastOrigin;
  const Array<T>& gradient;
  const Array<T>& lastGradient;
  const Array<T>* metric;
  double lastSteplength;  // α.
  double lastFraction;    // λ.
};

template <class T>
class RitzValues;

// Proposes the first α of each iteration.
template <class T>
class Steplength {
 public:
  Steplength(const SteplengthRule& rule, Problem<T>& problem, const Array<T>& start);
  ~Steplength();

  bool learnsFromGradients() const;
  double next(const StepHistory<T>& history);
  // What the rule `carried` makes of the last α accepted.
  double carriedOver(double last) const;

 private:
  using Kind = SteplengthRule::Kind;

  double barzilaiBorwein(const StepHistory<T>& history) const;
  double alternated(const StepHistory<T>& history);
  double clipped(double steplength) const;

  SteplengthRule rule_;
  Problem<T>& problem_;
  double lipschitz_ = 1;
  std::vector<double> shortSteps_;  // The last short steps, in a ring.
  int shortStepCount_ = 0;
  std::unique_ptr<RitzValues<T>> ritz_;
};

}  // namespace proxlens
