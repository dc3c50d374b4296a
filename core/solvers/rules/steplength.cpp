#include "core/solvers/rules/steplength.h"

#include "core/model/data_fit.h"
#include "core/solvers/rules/curvature.h"
#include "core/solvers/rules/ritz_values.h"
#include "core/solvers/rules/secant.h"

namespace proxlens {

template <class T>
Steplength<T>::Steplength(const SteplengthRule& rule, Problem<T>& problem, const Array<T>& start)
    : rule_(rule), problem_(problem), shortSteps_(rule.memory, HUGE_VAL) {
  if (rule.kind == Kind::lipschitz || rule.kind == Kind::rising) {
    lipschitz_ = lipschitzOf(problem, start);
  } else if (rule.kind == Kind::ritz) {
    ritz_ = std::make_unique<RitzValues<T>>(rule.memory, problem.smooth->shape(),
                                            problem.proximal->bounds());
  }
}

template <class T>
Steplength<T>::~Steplength() = default;

template <class T>
bool Steplength<T>::learnsFromGradients() const {
  return rule_.kind == Kind::bb || rule_.kind == Kind::abb || rule_.kind == Kind::ritz ||
         rule_.kind == Kind::spiral;
}

template <class T>
double Steplength<T>::next(const StepHistory<T>& history) {
  const double count = history.iteration + 1;
  if (rule_.kind == Kind::rising) return count / ((count + 1) * lipschitz_);
  if (rule_.kind == Kind::lipschitz) return rule_.initial / lipschitz_;
  if (const std::optional<double> step = ritz_ ? ritz_->next(history) : std::nullopt) {
    return clipped(*step);
  }
  if (rule_.kind == Kind::constant || history.iteration == 0) return rule_.initial;
  if (rule_.kind == Kind::carried) return carriedOver(history.lastSteplength);
  return rule_.kind == Kind::bb || rule_.kind == Kind::spiral ? barzilaiBorwein(history)
                                                              : alternated(history);
}

template <class T>
double Steplength<T>::carriedOver(double last) const {
  constexpr double longest = 1e30;  // It must stay finite in single precision.
  return rule_.grows ? std::min(last * rule_.growth, longest) : last;
}

// ⟨s, s⟩ / ⟨s, y⟩. SPIRAL takes the Poisson term's own curvature along s for ⟨s, y⟩.
template <class T>
double Steplength<T>::barzilaiBorwein(const StepHistory<T>& history) const {
  const Secant secant = measureSecant(history, false);
  const double curvature =
      rule_.kind == Kind::spiral && problem_.fit != nullptr
          ? problem_.fit->poissonCurvature(history.origin.blurred, history.lastOrigin.blurred)
          : secant.longDenominator;
  return curvature > 0 ? clipped(secant.longNumerator / curvature) : rule_.maximum;
}

// Alternates the scaled Barzilai–Borwein steps: a recent short one if short/long ≤ τ, else long.
template <class T>
double Steplength<T>::alternated(const StepHistory<T>& history) {
  const Secant secant = measureSecant(history, true);
  const double unknown = std::min(10 * history.lastSteplength, rule_.maximum);
  const double longStep =
      secant.longDenominator > 0 ? clipped(secant.longNumerator / secant.longDenominator) : unknown;
  const double shortStep = secant.shortNumerator > 0
                               ? clipped(secant.shortNumerator / secant.shortDenominator)
                               : unknown;
  shortSteps_[shortStepCount_++ % shortSteps_.size()] = shortStep;
  if (shortStep / longStep <= rule_.threshold) {
    rule_.threshold *= 0.9;
    return *std::min_element(shortSteps_.begin(), shortSteps_.end());
  }
  rule_.threshold *= 1.1;
  return longStep;
}

template <class T>
double Steplength<T>::clipped(double steplength) const {
  return std::fmin(std::fmax(steplength, rule_.minimum), rule_.maximum);
}

template class Steplength<float>;
template class Steplength<double>;

}  // namespace proxlens
