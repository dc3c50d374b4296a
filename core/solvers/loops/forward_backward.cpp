#include "core/solvers/loops/forward_backward.h"

#include <utility>

#include "core/array/vector_math.h"

namespace proxlens {

template <class T>
ForwardBackward<T>::ForwardBackward(Problem<T>& problem, const Method& method, Array<T> start)
    : Solver<T>(problem, std::move(start)),
      method_(method),
      trial_(this->current_),
      gradient_(this->smooth_.shape()),
      metric_(method.metric, problem),
      steplength_(method.steplength, problem, this->current_.x),
      typed_(method, problem, this->current_.x),
      search_(method.search, this->current_.objective()),
      inertia_(method, this->smooth_.shape()),
      firstGap_(this->current_.nonsmooth),
      measuresFirstGap_(method.inner.startsFromGap),
      bestObjective_(this->current_.objective()),
      firstObjective_(bestObjective_) {
  if (extrapolates()) extrapolated_ = this->current_;
  if (inertia_.followsStep()) previous_ = this->current_;
  if (learnsFromGradients()) {
    lastGradient_ = gradient_;
    lastExtrapolated_ = extrapolated_;
  }
  const bool alwaysDescends = method.metric.kind == MetricRule::Kind::multiplicative &&
                              method.steplength == SteplengthRule{} && !extrapolates();
  if (method.search.kind == SearchRule::Kind::none && !alwaysDescends) best_ = this->current_.x;
}

template <class T>
StepArrays<T> ForwardBackward<T>::arrays() const {
  return {extrapolates() ? &extrapolated_.x : &trial_.x, &gradient_, metric_.diagonal()};
}

template <class T>
double ForwardBackward<T>::nextInertia() {
  if (const auto beta = typed_.inertia(inertia_.count(this->iteration_)))
    return this->report_.inertia = *beta;
  const double stepRatio =
      this->iteration_ > 0 ? lastSteplength_ / steplength_.carriedOver(lastSteplength_) : 1;
  return this->report_.inertia = inertia_.weight(this->iteration_, stepRatio);
}

template <class T>
const Point<T>& ForwardBackward<T>::extrapolate(double beta) {
  const Point<T>& current = this->current_;
  if (!extrapolates()) return current;
  if (learnsFromGradients()) std::swap(extrapolated_, lastExtrapolated_);
  const Bounds bounds = method_.inertia.project ? this->proximal_.bounds() : Bounds{};
  Array<T>& y = extrapolated_.x;
  bool projected = false;
  if (method_.metric.kind == MetricRule::Kind::multiplicative && beta > 0) {
    // A multiplicative update cannot move a pixel off 0, so y is kept at x/2 or above.
    combine(0.5 + beta, current.x, -beta, previous().x, y);
    projected = interpolate(y, y, 0, y, 0);
    combine(1, y, 0.5, current.x, y);
  } else {
    projected = interpolate(current.x, previous().x, -beta, y, bounds.lower, bounds.upper);
  }
  metricSettled_ = false;
  if (projected && this->proximal_.fixesSum()) projectOntoSum(beta);
  if (projected) {
    this->smooth_.transform(extrapolated_);
  } else {
    // H is linear, so Hy follows from Hx and H previous without another blur.
    interpolate(current.blurred, previous().blurred, -beta, extrapolated_.blurred);
  }
  if (search_.comparesObjectives()) extrapolated_.nonsmooth = this->proximal_.value(y);
  return extrapolated_;
}

// SFBEM projects y in the norm of the S that its step then uses. A clip is the same in every such
// norm, but a projection onto a fixed sum is not. So S is taken at the clipped y, and then kept.
template <class T>
void ForwardBackward<T>::projectOntoSum(double beta) {
  Array<T>& y = extrapolated_.x;
  if (metric_.diagonal() == nullptr) {
    interpolate(this->current_.x, previous().x, -beta, y);
    return this->proximal_.project(y);
  }
  Array<T>& spare = learnsFromGradients() ? lastGradient_ : gradient_;
  if (positivePart() != nullptr) {
    this->smooth_.transform(extrapolated_);
    this->smooth_.gradient(extrapolated_, spare, positivePart());
  }
  updateMetric(extrapolated_);
  metricSettled_ = true;
  // A step of length 0 is the projection in the metric.
  interpolate(this->current_.x, previous().x, -beta, trial_.x);
  this->proximal_.step({trial_.x, spare, metric_.diagonal(), 0, {}, {}}, y);
}

template <class T>
void ForwardBackward<T>::takeGradient() {
  if (learnsFromGradients()) std::swap(gradient_, lastGradient_);
  if (extrapolates()) {
    this->smooth_.evaluateWithGradient(extrapolated_, gradient_, positivePart());
  } else {
    this->smooth_.gradient(this->current_, gradient_, positivePart());
  }
}

template <class T>
void ForwardBackward<T>::takeGradient(Array<T>& atCurrent) {
  if (this->iteration_ == 0 || extrapolates() || metric_.positivePart() != nullptr)
    return takeGradient();
  if (learnsFromGradients()) std::swap(gradient_, lastGradient_);
  std::swap(gradient_, atCurrent);
}

template <class T>
void ForwardBackward<T>::updateMetric(const Point<T>& y) {
  if (!metricSettled_) metric_.update(y.x, this->iteration_);
}

template <class T>
double ForwardBackward<T>::firstSteplength() {
  const StepHistory<T> history{
      this->iteration_, origin(),      extrapolates() ? lastExtrapolated_ : trial_,
      gradient_,        lastGradient_, metric_.diagonal(),
      lastSteplength_,  lastFraction_};
  typed_.measure(history);
  const std::optional<double> typed = typed_.steplength(this->iteration_);
  return typed ? *typed : steplength_.next(history);
}

template <class T>
void ForwardBackward<T>::followStep(double alpha) {
  if (!inertia_.followsStep()) return;
  const double beta = inertia_.weight(this->iteration_, lastSteplength_ / alpha);
  if (std::exchange(this->report_.inertia, beta) == beta) return;
  const Point<T>& y = extrapolate(beta);
  takeGradient();
  updateMetric(y);
}

// A search on F needs only a descent direction. The others need summable errors in the inner solve.
template <class T>
InnerAccuracy ForwardBackward<T>::innerAccuracy(const Point<T>& from) const {
  const InnerRule& rule = method_.inner;
  InnerAccuracy accuracy{.iterations = rule.iterations, .stepPerPixel = rule.stepPerPixel};
  if (rule.fixed) return accuracy;
  if (search_.comparesObjectives()) {
    accuracy.descent = rule.descent;
    accuracy.valueAtOrigin = from.nonsmooth;
  } else {
    const double share = std::min(0.5, std::pow(std::max(this->iteration_, 1), -rule.decay));
    accuracy.gap = firstGap_ > 0 ? firstGap_ * share : HUGE_VAL;
  }
  return accuracy;
}

template <class T>
StepResult ForwardBackward<T>::forwardBackward(const Point<T>& from, const Array<T>& gradient,
                                               double alpha, Point<T>& result,
                                               const std::stop_token& stop) {
  const StepResult step = proximalStep(from, gradient, alpha, result, stop);
  this->smooth_.transform(result);
  return step;
}

template <class T>
StepResult ForwardBackward<T>::proximalStep(const Point<T>& from, const Array<T>& gradient,
                                            double alpha, Point<T>& result,
                                            const std::stop_token& stop) {
  if (std::exchange(measuresFirstGap_, false)) {
    // With a zero dual the inner solver stands at x(0), which lies h above x₀ in the step's
    // objective. So the gap 𝒢(x₀, 0) is the gap there, less h.
    const StepResult start = this->proximal_.step(
        {from.x, gradient, metric_.diagonal(), alpha, {.iterations = 0}, stop}, result.x);
    firstGap_ = start.firstGap - start.model(alpha, this->current_.nonsmooth);
  }
  const auto solve = [&] {
    const StepResult step = this->proximal_.step(
        {from.x, gradient, metric_.diagonal(), alpha, innerAccuracy(from), stop}, result.x);
    this->report_.innerIterations += step.innerIterations;
    return step;
  };
  StepResult step = solve();
  // A flat start has g = 0, so the first positive gap sets the scale instead.
  if (firstGap_ <= 0 && step.firstGap > 0) {
    firstGap_ = step.firstGap;
    step = solve();
  }
  result.nonsmooth = step.value;
  return step;
}

template <class T>
bool ForwardBackward<T>::searchAccepts(const StepResult& step, double alpha, double lambda) {
  this->smooth_.evaluate(trial_);
  if (method_.search.kind == SearchRule::Kind::none) return true;
  const auto valuesAt = [](const Point<T>& point) {
    return SearchTrial::Values{point.smooth(), point.nonsmooth};
  };
  const auto [left, right] =
      search_.test({valuesAt(origin()), valuesAt(trial_), step, alpha, lambda});
  const double searched = method_.loop == Loop::direction ? lambda : alpha;
  return this->accepts(searched, left, right, this->roundOff());
}

template <class T>
StepStatus ForwardBackward<T>::accept(double alpha, double lambda) {
  const double objective = trial_.objective();
  const double before = this->current_.objective();
  if (!std::isfinite(objective)) return diverge();
  if (!best_.empty()) {
    if (objective > before && before <= bestObjective_) best_ = this->current_.x;
    bestObjective_ = std::min(bestObjective_, objective);
    const double scale = std::abs(firstObjective_) + std::abs(bestObjective_) + this->roundOff();
    if (objective > firstObjective_ + 1e6 * scale) return diverge();
  }
  inertia_.observe(origin().x, trial_.x, objective > before);
  // O'Donoghue and Candès's gradient test: y − x⁺ points uphill, and so does the move x⁺ − x.
  if (method_.inertia.restarts && this->report_.inertia > 0 &&
      metric_.alignment(this->current_.x, trial_.x, origin().x) > 0) {
    inertia_.restartAt(this->iteration_ + 1);
  }
  std::swap(this->current_, trial_);
  if (inertia_.followsStep()) std::swap(previous_, trial_);
  search_.remember(objective);
  typed_.accepted(alpha, this->report_.inertia);
  lastSteplength_ = this->report_.steplength = alpha;
  lastFraction_ = this->report_.fraction = lambda;
  return StepStatus::moved;
}

template <class T>
StepStatus ForwardBackward<T>::diverge() {
  if (!best_.empty() && this->current_.objective() > bestObjective_) {
    this->current_.x = best_;
    this->complete(this->current_);
  }
  return StepStatus::diverged;
}

template <class T>
StepStatus ForwardBackward<T>::failure(const std::stop_token& stop) const {
  if (stop.stop_requested()) return StepStatus::interrupted;
  return std::isfinite(trial_.objective()) ? StepStatus::exhausted : StepStatus::diverged;
}

template class ForwardBackward<float>;
template class ForwardBackward<double>;

}  // namespace proxlens
