#pragma once

#include "core/solvers/inertia.h"
#include "core/solvers/metric.h"
#include "core/solvers/solver.h"
#include "core/solvers/steplength.h"

namespace proxlens {

// The parts that the three forward-backward loops are made of.
template <class T>
class ForwardBackward : public Solver<T> {
 public:
  StepArrays<T> arrays() const override;

 protected:
  ForwardBackward(Problem<T>& problem, const Method& method, Array<T> start);

  // y = P(x + β(x − previous)), or x itself without inertia; then f(y), ∇f(y) and S. A caller that
  // already holds ∇f(x) may hand it over in `known`.
  const Point<T>& beginAtOrigin(Array<T>* known = nullptr);
  double proposeSteplength();
  // result.x = T(from; α, S), with its image and g.
  StepResult stepFrom(const Point<T>& from, const Array<T>& gradient, double steplength,
                      Point<T>& result, const std::stop_token& stop);
  // The search rule's test of `trial_`, which lies `fraction` of the way along `step`. It evaluates
  // the trial. `shown` is the quantity being searched, α or λ.
  bool passes(const StepResult& step, double steplength, double fraction, double shown);
  // Makes `trial_` the current point.
  StepStatus accept(double steplength, double fraction);
  // Why a search that gave up did so.
  StepStatus failure(const std::stop_token& stop) const;
  bool extrapolates() const { return method_.inertia.kind != InertiaRule::Kind::none; }

  Method method_;
  // Between iterations it holds the previous iterate.
  Point<T> trial_;
  Array<T> gradient_;

 private:
  const Point<T>& origin() const { return extrapolates() ? extrapolated_ : this->current_; }
  void extrapolate(double weight);
  bool comparesObjectives() const;
  InnerAccuracy innerAccuracy(const Point<T>& from) const;
  StepStatus diverge();

  Metric<T> metric_;
  Steplength<T> steplength_;
  Inertia<T> inertia_;
  Point<T> extrapolated_;
  Point<T> lastExtrapolated_;
  Array<T> lastGradient_;
  double lastSteplength_ = 0;
  double lastFraction_ = 1;
  double firstGap_;             // G₀.
  std::vector<double> recent_;  // The last values of F, in a ring.
  // With no search to guard it, a run keeps its best iterate for when it diverges.
  Array<T> best_;
  double bestObjective_;
  double firstObjective_;
};

}  // namespace proxlens
