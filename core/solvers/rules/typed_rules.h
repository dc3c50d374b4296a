#pragma once

#include <array>
#include <optional>

#include "core/parameters/formula.h"
#include "core/solvers/rules/steplength.h"

namespace proxlens {

// k, L, ss, sy, yy, gg, alpha, alpha2 and beta.
const std::vector<std::string>& ruleVariables();

// A method's typed formulas for αₖ and βₖ, where it has them, and the values of their variables.
template <class T>
class TypedRules {
 public:
  TypedRules(const Method& method, Problem<T>& problem, const Array<T>& start);

  bool learnsFromGradients() const { return usesSecant_; }
  // Takes the products from this iteration's gradient. β comes before that, so it sees the last.
  void measure(const StepHistory<T>& history);
  // Nothing without a formula. Where it gives no positive number, as at k = 0 if it needs s or y,
  // the last α stands.
  std::optional<double> steplength(int k);
  // Likewise, with 0 where it gives no number.
  std::optional<double> inertia(int k);
  void accepted(double alpha, double beta);

 private:
  SteplengthRule rule_;
  double squaredUnit_;
  std::optional<Formula> steplength_;
  std::optional<Formula> inertia_;
  bool usesSecant_ = false;
  bool usesGradient_ = false;
  bool waitsForSecant_ = false;  // The formula of α needs s or y.
  std::array<double, 9> values_{};
};

}  // namespace proxlens
