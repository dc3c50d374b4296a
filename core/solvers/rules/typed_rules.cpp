#include "core/solvers/rules/typed_rules.h"

#include <algorithm>

#include "core/array/vector_math.h"
#include "core/solvers/rules/curvature.h"
#include "core/solvers/rules/secant.h"

namespace proxlens {
namespace {

// The places of ruleVariables.
enum RuleVariable { atK, atL, atSs, atSy, atYy, atGg, atAlpha, atAlpha2, atBeta };

bool needsSecant(const std::optional<Formula>& formula) {
  return formula && (formula->uses("ss") || formula->uses("sy") || formula->uses("yy"));
}

}  // namespace

const std::vector<std::string>& ruleVariables() {
  static const std::vector<std::string> names{"k",  "L",     "ss",     "sy",  "yy",
                                              "gg", "alpha", "alpha2", "beta"};
  return names;
}

template <class T>
TypedRules<T>::TypedRules(const Method& method, Problem<T>& problem, const Array<T>& start)
    : rule_(method.steplength), squaredUnit_(problem.unit * problem.unit) {
  if (rule_.kind == SteplengthRule::Kind::formula)
    steplength_.emplace(method.steplengthFormula, ruleVariables());
  if (method.inertia.kind == InertiaRule::Kind::formula)
    inertia_.emplace(method.inertiaFormula, ruleVariables());
  const auto uses = [&](std::string_view name) {
    return (steplength_ && steplength_->uses(name)) || (inertia_ && inertia_->uses(name));
  };
  waitsForSecant_ = needsSecant(steplength_);
  usesSecant_ = waitsForSecant_ || needsSecant(inertia_);
  usesGradient_ = uses("gg");
  if (uses("L")) values_[atL] = lipschitzOf(problem, start);
  values_[atAlpha] = values_[atAlpha2] = rule_.initial;
}

template <class T>
void TypedRules<T>::measure(const StepHistory<T>& history) {
  if (usesGradient_) values_[atGg] = squaredUnit_ * dot(history.gradient, history.gradient);
  if (!usesSecant_ || history.iteration == 0) return;
  const Secant secant = measureSecant(history, false);
  values_[atSs] = squaredUnit_ * secant.longNumerator;
  values_[atSy] = squaredUnit_ * secant.longDenominator;
  values_[atYy] = squaredUnit_ * secant.shortDenominator;
}

template <class T>
std::optional<double> TypedRules<T>::steplength(int k) {
  if (!steplength_) return std::nullopt;
  values_[atK] = k;
  const double alpha = k == 0 && waitsForSecant_ ? NAN : (*steplength_)(values_);
  return std::isfinite(alpha) && alpha > 0 ? std::clamp(alpha, rule_.minimum, rule_.maximum)
                                           : values_[atAlpha];
}

template <class T>
std::optional<double> TypedRules<T>::inertia(int k) {
  if (!inertia_) return std::nullopt;
  values_[atK] = k;
  const double beta = k > 0 ? (*inertia_)(values_) : 0;
  return std::isfinite(beta) ? beta : 0;
}

template <class T>
void TypedRules<T>::accepted(double alpha, double beta) {
  values_[atAlpha2] = values_[atAlpha];
  values_[atAlpha] = alpha;
  values_[atBeta] = beta;
}

template class TypedRules<float>;
template class TypedRules<double>;

}  // namespace proxlens
