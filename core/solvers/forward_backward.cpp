#include "core/solvers/forward_backward.h"

#include "core/array/vector_math.h"

namespace proxlens {

using Search = SearchRule::Kind;

template <class T>
ForwardBackward<T>::ForwardBackward(Problem<T>& problem, const Method& method, Array<T> start)
    : Solver<T>(problem, std::move(start)),
      method_(method),
      trial_(this->current_),
      gradient_(this->smooth_.shape()),
      metric_(method.metric, problem),
      steplength_(method.steplength, problem),
      inertia_(method.inertia, this->smooth_.shape()),
      firstGap_(this->current_.nonsmooth),
      recent_(method.search.memory, this->current_.objective()),
      bestObjective_(this->current_.objective()),
      firstObjective_(bestObjective_) {
  if (extrapolates()) extrapolated_ = this->current_;
  if (steplength_.learnsFromGradients()) {
    lastGradient_ = gradient_;
    lastExtrapolated_ = extrapolated_;
  }
  const bool alwaysDescends = method.metric.kind == MetricRule::Kind::multiplicative &&
                              method.steplength == SteplengthRule{} && !extrapolates();
  if (method.search.kind == Search::none && !alwaysDescends) best_ = this->current_.x;
}

template <class T>
StepArrays<T> ForwardBackward<T>::arrays() const {
  return {extrapolates() ? &extrapolated_.x : &trial_.x, &gradient_, metric_.diagonal()};
}

template <class T>
void ForwardBackward<T>::extrapolate(double weight) {
  const Point<T>& current = this->current_;
  const Bounds bounds = method_.inertia.project ? this->proximal_.bounds() : Bounds{};
  Array<T>& y = extrapolated_.x;
  bool bent = false;
  if (method_.metric.kind == MetricRule::Kind::multiplicative && weight > 0) {
    // A pixel that reached 0 could never leave it, so none falls below half its value.
    combine(0.5 + weight, current.x, -weight, trial_.x, y);
    bent = interpolate(y, y, 0, y, 0);
    combine(1, y, 0.5, current.x, y);
  } else {
    bent = interpolate(current.x, trial_.x, -weight, y, bounds.lower, bounds.upper);
  }
  if (bent && this->proximal_.fixesSum()) {
    interpolate(current.x, trial_.x, -weight, y);
    this->proximal_.project(y);
  }
  // H is linear, so a straight extrapolation costs no blur.
  if (bent) return this->smooth_.transform(extrapolated_);
  interpolate(current.image, trial_.image, -weight, extrapolated_.image);
}

template <class T>
const Point<T>& ForwardBackward<T>::beginAtOrigin(Array<T>* known) {
  if (steplength_.learnsFromGradients()) {
    std::swap(gradient_, lastGradient_);
    std::swap(extrapolated_, lastExtrapolated_);
  }
  if (extrapolates()) {
    this->report_.inertia = inertia_.next(this->iteration_);
    extrapolate(this->report_.inertia);
    if (comparesObjectives()) extrapolated_.nonsmooth = this->proximal_.value(extrapolated_.x);
    this->smooth_.evaluateWithGradient(extrapolated_, gradient_, metric_.positivePart());
  } else if (known != nullptr && metric_.positivePart() == nullptr) {
    std::swap(gradient_, *known);
  } else {
    this->smooth_.gradient(this->current_, gradient_, metric_.positivePart());
  }
  metric_.update(origin().x, this->iteration_);
  return origin();
}

template <class T>
double ForwardBackward<T>::proposeSteplength() {
  return steplength_.next({this->iteration_, origin(), extrapolates() ? lastExtrapolated_ : trial_,
                           gradient_, lastGradient_, metric_.diagonal(), lastSteplength_,
                           lastFraction_});
}

template <class T>
bool ForwardBackward<T>::comparesObjectives() const {
  const Search search = method_.search.kind;
  return search == Search::armijo || search == Search::armijoModel || search == Search::nonmonotone;
}

// A search on F needs only a descent direction. The others need errors that sum to a finite total.
template <class T>
InnerAccuracy ForwardBackward<T>::innerAccuracy(const Point<T>& from) const {
  const InnerRule& rule = method_.inner;
  InnerAccuracy accuracy{.iterations = rule.iterations, .stepPerPixel = rule.stepPerPixel};
  if (rule.fixed) return accuracy;
  if (comparesObjectives()) {
    accuracy.descent = rule.descent;
    accuracy.valueAtOrigin = from.nonsmooth;
  } else {
    const double share = std::min(0.5, std::pow(std::max(this->iteration_, 1), -rule.decay));
    accuracy.gap = firstGap_ > 0 ? firstGap_ * share : HUGE_VAL;
  }
  return accuracy;
}

template <class T>
StepResult ForwardBackward<T>::stepFrom(const Point<T>& from, const Array<T>& gradient,
                                        double steplength, Point<T>& result,
                                        const std::stop_token& stop) {
  const auto solve = [&] {
    const StepResult step = this->proximal_.step(
        {from.x, gradient, metric_.diagonal(), steplength, innerAccuracy(from), stop}, result.x);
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
  this->smooth_.transform(result);
  return step;
}

template <class T>
bool ForwardBackward<T>::passes(const StepResult& step, double steplength, double fraction,
                                double shown) {
  this->smooth_.evaluate(trial_);
  const SearchRule& rule = method_.search;
  const Point<T>& from = origin();
  const double proximity = step.distance / (2 * steplength);
  if (rule.kind == Search::none) return true;
  if (rule.kind == Search::majorisation) {
    return this->accepts(shown, trial_.smooth(), from.smooth() + step.slope + proximity,
                         this->roundOff());
  }
  double reference = from.objective();
  double predicted = step.model(steplength, from.nonsmooth);
  if (rule.kind == Search::armijo) predicted -= proximity;
  if (rule.kind == Search::nonmonotone) {
    const double greatest = std::max(reference, *std::max_element(recent_.begin(), recent_.end()));
    reference = rule.eta * greatest + (1 - rule.eta) * reference;
    predicted = -proximity;
  }
  return this->accepts(shown, trial_.objective(),
                       reference + rule.sufficient * fraction * std::min(predicted, 0.0),
                       this->roundOff());
}

template <class T>
StepStatus ForwardBackward<T>::accept(double steplength, double fraction) {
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
  std::swap(this->current_, trial_);
  recent_[(this->iteration_ + 1) % recent_.size()] = objective;
  lastSteplength_ = this->report_.steplength = steplength;
  lastFraction_ = this->report_.fraction = fraction;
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
