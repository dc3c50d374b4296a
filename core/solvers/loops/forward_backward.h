#pragma once

#include "core/solvers/rules/inertia.h"
#include "core/solvers/rules/metric.h"
#include "core/solvers/rules/search.h"
#include "core/solvers/rules/steplength.h"
#include "core/solvers/rules/typed_rules.h"
#include "core/solvers/solver.h"

namespace proxlens {

// The single steps that the three forward-backward loops are written in, with their arrays.
// T(y; α, S) is the proximal step of αg, in the metric 1/S, at y − αS∇f(y).
template <class T>
class ForwardBackward : public Solver<T> {
 public:
  StepArrays<T> arrays() const override;

 protected:
  ForwardBackward(Problem<T>& problem, const Method& method, Array<T> start);

  double nextInertia();  // β, which is 0 for a method without inertia.
  // y = P(x + β(x − previous)). For a method without inertia it is x itself.
  const Point<T>& extrapolate(double beta);
  // Sets `gradient_` to ∇f(y), and leaves the V of its split for the metric.
  void takeGradient();
  // The same, where the caller may hold ∇f(x) already.
  void takeGradient(Array<T>& atCurrent);
  void updateMetric(const Point<T>& y);  // S, within its bounds.
  double firstSteplength();              // The α that a search starts from.
  // After a refused trial: where β follows α, makes y, ∇f(y) and S again for this shorter α.
  void followStep(double alpha);
  // result = T(from; α, S), with its Hx and g.
  StepResult forwardBackward(const Point<T>& from, const Array<T>& gradient, double alpha,
                             Point<T>& result, const std::stop_token& stop);
  // The same without Hx.
  StepResult proximalStep(const Point<T>& from, const Array<T>& gradient, double alpha,
                          Point<T>& result, const std::stop_token& stop);
  // Evaluates `trial_`, which is y + λ · step, and applies the search's test to it.
  bool searchAccepts(const StepResult& step, double alpha, double lambda);
  // Makes `trial_` the current point.
  StepStatus accept(double alpha, double lambda);
  // Why a search that gave up did so.
  StepStatus failure(const std::stop_token& stop) const;

  Method method_;
  Point<T> trial_;  // Between iterations it holds the previous iterate, unless `previous_` does.
  Array<T> gradient_;

 private:
  bool extrapolates() const { return method_.inertia.kind != InertiaRule::Kind::none; }
  bool learnsFromGradients() const {
    return steplength_.learnsFromGradients() || typed_.learnsFromGradients();
  }
  const Point<T>& origin() const { return extrapolates() ? extrapolated_ : this->current_; }
  const Point<T>& previous() const { return inertia_.followsStep() ? previous_ : trial_; }
  void projectOntoSum(double beta);
  // Where the gradient should leave V; null where S does not need it now.
  Array<T>* positivePart() { return metricSettled_ ? nullptr : metric_.positivePart(); }
  InnerAccuracy innerAccuracy(const Point<T>& from) const;
  StepStatus diverge();

  Metric<T> metric_;
  Steplength<T> steplength_;
  TypedRules<T> typed_;
  Search search_;
  Inertia<T> inertia_;
  Point<T> extrapolated_;
  Point<T> lastExtrapolated_;
  Point<T> previous_;  // Only where y is made again after a trial.
  Array<T> lastGradient_;
  double lastSteplength_ = 0;
  double lastFraction_ = 1;
  bool metricSettled_ = false;  // S was chosen before y, which was projected in its norm.
  double firstGap_;             // G₀.
  bool measuresFirstGap_;
  // A method without a search can diverge, so it keeps its best iterate.
  Array<T> best_;
  double bestObjective_;
  double firstObjective_;
};

}  // namespace proxlens
