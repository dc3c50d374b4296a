#include "core/solvers/rules/search.h"

#include <algorithm>
#include <stdexcept>

namespace proxlens {
namespace {

using Kind = SearchRule::Kind;

// ‖d‖²_{1/S} / (2α).
double proximityOf(const SearchTrial& at) {
  return at.step.distance / (2 * at.steplength);
}

// F(x⁺) ≤ reference + σλ · predicted. Round-off must not turn the prediction into a rise.
Inequality sufficientDecrease(const SearchRule& rule, const SearchTrial& at, double reference,
                              double predicted) {
  return {at.trial.objective(),
          reference + rule.sufficient * at.fraction * std::min(predicted, 0.0)};
}

// Armijo's test, which predicts the decrease ⟨∇f, d⟩ + g(y + d) − g(y).
Inequality armijo(const SearchRule& rule, const SearchTrial& at) {
  const double predicted = at.step.model(at.steplength, at.origin.nonsmooth) - proximityOf(at);
  return sufficientDecrease(rule, at, at.origin.objective(), predicted);
}

// The same with the whole model h of the step (Bonettini, Loris, Porta and Prato, 2016).
Inequality armijoOnModel(const SearchRule& rule, const SearchTrial& at) {
  return sufficientDecrease(rule, at, at.origin.objective(),
                            at.step.model(at.steplength, at.origin.nonsmooth));
}

// Grippo, Lampariello and Lucidi (1986) compare with the greatest recent F. Guo, Xu, Zhu and Zhang
// (2024) take η of that and 1 − η of the present one.
Inequality nonmonotone(const SearchRule& rule, const SearchTrial& at, double greatestRecent) {
  const double present = at.origin.objective();
  const double reference = rule.eta * std::max(present, greatestRecent) + (1 - rule.eta) * present;
  return sufficientDecrease(rule, at, reference, -proximityOf(at));
}

// f lies below its quadratic model (Beck and Teboulle, 2009):
// f(x⁺) ≤ f(y) + ⟨∇f(y), d⟩ + ‖d‖²_{1/S} / (2α).
Inequality majorisation(const SearchTrial& at) {
  return {at.trial.smooth, at.origin.smooth + at.step.slope + proximityOf(at)};
}

}  // namespace

Search::Search(const SearchRule& rule, double firstObjective)
    : rule_(rule), recent_(rule.memory, firstObjective) {}

bool Search::comparesObjectives() const {
  return rule_.kind == Kind::armijo || rule_.kind == Kind::armijoModel ||
         rule_.kind == Kind::nonmonotone;
}

Inequality Search::test(const SearchTrial& trial) const {
  switch (rule_.kind) {
    case Kind::armijo: return armijo(rule_, trial);
    case Kind::armijoModel: return armijoOnModel(rule_, trial);
    case Kind::nonmonotone: return nonmonotone(rule_, trial, std::ranges::max(recent_));
    case Kind::majorisation: return majorisation(trial);
    default: throw std::logic_error("This search compares no values.");
  }
}

void Search::remember(double objective) {
  recent_[++remembered_ % recent_.size()] = objective;
}

}  // namespace proxlens
