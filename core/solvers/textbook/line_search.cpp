#include "core/solvers/textbook/line_search.h"

#include <algorithm>

#include "core/array/vector_math.h"
#include "core/solvers/rules/curvature.h"

namespace proxlens {
namespace {

constexpr int mostLineTrials = 80;

}  // namespace

template <class T>
LineSearch<T>::LineSearch(Solver<T>& solver, const SearchRule& rule)
    : solver_(solver),
      rule_(rule),
      quadratic_(isQuadratic(solver.problem_)),
      direction_(solver.smooth_.makePoint()),
      endGradient_(solver.smooth_.shape()) {}

template <class T>
double LineSearch<T>::run(const Array<T>& gradient, double first, Point<T>& trial,
                          const std::stop_token& stop) {
  SmoothTerm<T>& smooth = solver_.smooth_;
  Point<T>& current = solver_.current_;
  if ((solver_.iteration_ + 1) % iterationsPerRenewal == 0) solver_.complete(current);
  const Sample start{0, current.smooth(), dot(gradient, direction_.x)};
  if (!(start.slope < 0)) return 0;
  smooth.transform(direction_);
  const double longest = longestStep();
  const double step = std::min(first, longest);
  return rule_.kind == SearchRule::Kind::exact ? exact(start, gradient, step, longest, trial, stop)
                                               : wolfe(start, step, longest, trial, stop);
}

template <class T>
double LineSearch<T>::longestStep() const {
  const auto [lower, upper] = solver_.proximal_.bounds();
  double longest = 1e30;
  if (std::isinf(lower) && std::isinf(upper)) return longest;
  const Array<T>& x = solver_.current_.x;
  for (Index i = 0; i < x.size(); ++i) {
    const double along = direction_.x[i];
    if (along != 0) longest = std::min(longest, ((along > 0 ? upper : lower) - x[i]) / along);
  }
  // Under a constraint x + d is a projection. A longer step would multiply any error in its sum.
  return solver_.proximal_.fixesSum() ? 1 : std::max(longest, 1.0);
}

template <class T>
void LineSearch<T>::moveTo(double step, Point<T>& trial) {
  const Point<T>& current = solver_.current_;
  const auto [lower, upper] = solver_.proximal_.bounds();
  combine(1, current.x, step, direction_.x, trial.x);
  interpolate(trial.x, trial.x, 0, trial.x, lower, upper);
  combine(1, current.blurred, step, direction_.blurred, trial.blurred);
  trial.nonsmooth = 0;
}

template <class T>
typename LineSearch<T>::Sample LineSearch<T>::sampleAt(double step, Point<T>& trial) {
  moveTo(step, trial);
  solver_.smooth_.evaluateWithGradient(trial, endGradient_, nullptr);
  return {step, trial.smooth(), dot(endGradient_, direction_.x)};
}

// Finds the root of φ′ by secant steps inside a bracket. For a quadratic the first is exact.
template <class T>
double LineSearch<T>::exact(const Sample& start, const Array<T>& gradient, double step,
                            double longest, Point<T>& trial, const std::stop_token& stop) {
  const double slack = solver_.roundOff();
  const double negligible = std::sqrt(std::numeric_limits<T>::epsilon()) * slack;
  double low = 0;
  double high = HUGE_VAL;
  Sample last = start;
  for (int count = 0; count < mostLineTrials && !stop.stop_requested(); ++count) {
    const Sample now = sampleAt(step, trial);
    const bool lower = now.value <= start.value + slack && std::isfinite(now.slope);
    const double curvature = (now.slope - last.slope) / (now.step - last.step);
    const double root = curvature > 0 ? now.step - now.slope / curvature : NAN;
    const bool found = lower && (std::abs(now.slope * (root - step)) <= negligible ||
                                 now.slope == 0 || (step == longest && now.slope < 0) ||
                                 high - low <= 4 * std::numeric_limits<T>::epsilon() * step);
    solver_.note({step, now.value, start.value, found});
    if (found) return step;
    if (quadratic_ && root > 0.01 * step && root <= std::min(100 * step, longest)) {
      // ∇f is affine along the line, so the gradient at the root needs no adjoint.
      interpolate(gradient, endGradient_, root / step, endGradient_);
      moveTo(root, trial);
      solver_.smooth_.evaluate(trial);
      return solver_.accepts(root, trial.smooth(), start.value, slack) ? root : 0;
    }
    (lower && now.slope < 0 ? low : high) = step;
    last = now;
    // A secant can creep along a steep wall, so every fourth step halves the bracket.
    const bool inside = root > low && root < high && (count % 4 != 3 || std::isinf(high));
    step = inside ? std::min(root, 1e3 * step) : std::isinf(high) ? 4 * step : (low + high) / 2;
    step = std::min(step, longest);
  }
  if (low > 0) sampleAt(low, trial);
  return low;
}

// Doubles λ until it is too long, and then bisects.
template <class T>
double LineSearch<T>::wolfe(const Sample& start, double step, double longest, Point<T>& trial,
                            const std::stop_token& stop) {
  const double allowed = -rule_.curvature * start.slope;
  double low = 0;
  double high = HUGE_VAL;
  for (int count = 0; count < mostLineTrials && !stop.stop_requested(); ++count) {
    const Sample now = sampleAt(step, trial);
    const double ceiling = start.value + rule_.sufficient * step * start.slope;
    const bool tooLong = !(now.value <= ceiling + solver_.roundOff() && now.slope <= allowed);
    const bool tooShort = !tooLong && now.slope < -allowed && step < longest;
    solver_.note({step, now.value, ceiling, !tooLong && !tooShort});
    if (!tooLong && !tooShort) return step;
    (tooLong ? high : low) = step;
    step = std::isinf(high) ? std::min(2 * step, longest) : (low + high) / 2;
  }
  if (low > 0) sampleAt(low, trial);
  return low;
}

template class LineSearch<float>;
template class LineSearch<double>;

}  // namespace proxlens
