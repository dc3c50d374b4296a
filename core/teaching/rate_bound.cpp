#include "core/teaching/rate_bound.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace proxlens {
namespace {

// A solver estimates the L of its step 1/L by itself, perhaps in single precision.
constexpr double lipschitzDoubt = 1e-4;

// Gathers the theorems whose assumptions one run meets. Below, Δₖ = F(xₖ) − F* and R = ‖x₀ − x*‖.
class Theorems {
 public:
  Theorems(const ProblemConstants& problem, const Method& method, std::span<const Record> records)
      : problem_(problem),
        method_(method),
        records_(records),
        firstGap_(std::max(records[0].objective - problem.minimum, 0.0)),
        squaredDistance_(problem.distance * problem.distance) {}

  RateBound bound() {
    const char* objection = apply();
    if (bound_.gaps.empty()) bound_.statement = std::string("No bound: ") + objection;
    return bound_;
  }

 private:
  using Search = SearchRule::Kind;
  // Called for k = 1, 2, ... in turn.
  using Sequence = std::function<double(int k, const Record& record)>;

  // Returns why no theorem applies, in case none does.
  const char* apply() {
    constexpr const char* unknownMethod = "no theorem with known constants covers this method.";
    if (!problem_.convex) return "F is not known to be convex.";
    if (method_.loop == Loop::subgradient) return subgradient();
    if (method_.loop == Loop::conjugateGradients || method_.loop == Loop::cgls)
      return conjugateGradients();
    if (!isForwardBackward(method_.loop)) return unknownMethod;
    if (method_.metric.kind != MetricRule::Kind::identity)
      return "the theorems for a variable metric have no constants that could be drawn.";
    if (!problem_.exactStep) return "the proximal step is not exact.";
    if (method_.inertia.kind != InertiaRule::Kind::none) return accelerated();
    if (method_.search.kind == Search::hanjing) return twoSteps();
    if (method_.search.kind == Search::none || testsMajorant()) return proximalGradient();
    if (method_.loop == Loop::direction && method_.search.kind != Search::nonmonotone)
      return descentDirection();
    return unknownMethod;
  }

  void add(const char* formula, bool linear, const Sequence& gapAt) {
    const bool first = bound_.gaps.empty();
    bound_.gaps.resize(records_.size(), HUGE_VAL);
    if (linear) bound_.gaps[0] = firstGap_;
    double gap = HUGE_VAL;
    for (int k = 1; k < std::ssize(records_); ++k) {
      gap = gapAt(k, records_[k]);
      bound_.gaps[k] = std::min(bound_.gaps[k], gap);
    }
    if (!first && gap > bound_.gaps.back()) return;
    bound_.statement = std::string(bound_.ofBest ? "The best " : "") + "F − F* ≤ " + formula;
    bound_.linear = linear;
  }

  // Δₖ ≤ factor · Δₖ₋₁ in every step.
  void addContraction(const char* formula, const std::function<double(const Record&)>& factor) {
    if (problem_.convexity <= 0) return;
    add(formula, true, [&, gap = firstGap_](int, const Record& record) mutable {
      return gap *= std::max(factor(record), 0.0);
    });
  }

  bool stepsAtMost(double timesReciprocalL) const {
    return std::ranges::all_of(records_.subspan(1), [&](const Record& record) {
      return record.steplength * problem_.lipschitz <= timesReciprocalL * (1 + lipschitzDoubt);
    });
  }

  // For a convex f, Cruz and Nghia's test with δ ≤ ½ implies the same inequality.
  bool testsMajorant() const {
    return method_.search.kind == Search::majorisation ||
           (method_.search.kind == Search::cruzNghia && method_.search.sufficient <= 0.5);
  }

  // Whether f(x⁺) ≤ f(y) + ⟨∇f(y), d⟩ + ‖d‖²/(2α) in every step, by its test or the descent lemma.
  bool belowMajorant() const {
    return testsMajorant() || (method_.search.kind == Search::none && stepsAtMost(1));
  }

  // Taylor, Hendrickx and Glineur (2018): the exact worst case of one proximal gradient step.
  void addContractionOfShortSteps() {
    if (!stepsAtMost(2)) return;
    addContraction("(F₀ − F*) Π max(|1 − αμ|, |1 − αL|)²", [this](const Record& record) {
      const double alpha = record.steplength;
      return std::pow(std::max(1 - alpha * problem_.convexity, alpha * problem_.lipschitz - 1), 2);
    });
  }

  const char* proximalGradient() {
    if (belowMajorant()) {
      // The standard rate of the proximal gradient method, with the steps as they were taken.
      add("R²/(2 Σα)", false, [this, sum = 0.0](int, const Record& record) mutable {
        return squaredDistance_ / (2 * (sum += record.steplength));
      });
      addContraction("(F₀ − F*) Π (1 − αμ)", [this](const Record& record) {
        return 1 - record.steplength * problem_.convexity;
      });
    } else if (problem_.smooth && stepsAtMost(2)) {
      // Δ falls by α(1 − αL/2)‖∇f‖² at least, and ‖∇f‖ ≥ Δ/R.
      add("1/(1/(F₀ − F*) + Σ α(1 − αL/2)/R²)", false,
          [this, inverse = 1 / firstGap_](int, const Record& record) mutable {
            const double alpha = record.steplength;
            inverse += alpha * std::max(1 - alpha * problem_.lipschitz / 2, 0.0) / squaredDistance_;
            return 1 / inverse;
          });
    }
    addContractionOfShortSteps();
    return std::isinf(problem_.lipschitz) ? "∇f has no Lipschitz constant, and no search tests α."
           : stepsAtMost(2)               ? "a step is longer than 1/L, and no search tests it."
                                          : "a step is longer than 2/L, and no search tests it.";
  }

  const char* descentDirection() {
    const double convexity = problem_.convexity;
    if (method_.search.kind == Search::exact && problem_.smooth) {
      const double ratio = (problem_.lipschitz - convexity) / (problem_.lipschitz + convexity);
      addContraction("(F₀ − F*) ((κ − 1)/(κ + 1))²ᵏ", [=](const Record&) { return ratio * ratio; });
    } else if (method_.search.kind == Search::exact) {
      addContractionOfShortSteps();  // The search does at least as well as λ = 1.
    } else if (problem_.smooth) {
      // The test gives a fall of cλα‖∇f‖², or half of that on the model h, and ‖∇f‖² ≥ 2μΔ.
      const bool halved = method_.search.kind == Search::armijoModel;
      const double share = (halved ? 1 : 2) * method_.search.sufficient * convexity;
      addContraction(
          halved ? "(F₀ − F*) Π (1 − cλαμ)" : "(F₀ − F*) Π (1 − 2cλαμ)",
          [=](const Record& record) { return 1 - share * record.fraction * record.steplength; });
    }
    return "the rate of this search needs a strongly convex f and no constraint.";
  }

  // With βₖ = (tₖ₋₁ − 1)/tₖ, and αₖtₖ(tₖ − 1) ≤ αₖ₋₁t²ₖ₋₁, the sum 2αₖt²ₖΔₖ₊₁ + ‖uₖ₊₁ − x*‖² does
  // not grow, where uₖ₊₁ = tₖxₖ₊₁ − (tₖ − 1)xₖ. A projection of y only shortens that distance.
  const char* accelerated() {
    const InertiaRule& rule = method_.inertia;
    const bool nesterov = rule.kind == InertiaRule::Kind::nesterov && rule.rho == 1;
    if (!nesterov && !(rule.kind == InertiaRule::Kind::chambolleDossal && rule.a >= 2))
      return "the theorem on 1/k² is for Nesterov's inertia, or Chambolle and Dossal's with a ≥ 2.";
    if (rule.restarts) return "the theorem on 1/k² does not cover a restart.";
    if (!belowMajorant() || (!rule.project && std::isinf(problem_.lipschitz)))
      return "the theorem on 1/k² needs α ≤ 1/L, or a search on the quadratic majorant.";
    if (method_.steplength.grows ||
        !std::ranges::is_sorted(records_.subspan(1), std::greater(), &Record::steplength))
      return "the theorem on 1/k² needs steplengths that never grow.";

    // Without a delay, Nesterov's sequence has taken one step before the first iteration.
    const bool early = nesterov && rule.delay == 0;
    add(!nesterov ? "a²R²/(2α(k + a − 1)²)"
        : early   ? "(R² + 2α₀(F₀ − F*))/(2αt²), with t > k/2"
                  : "R²/(2αt²), with t > k/2",
        false, [&, t = 1.0](int k, const Record& record) mutable {
          if (k > rule.delay) {
            t = nesterov ? (1 + std::sqrt(1 + 4 * t * t)) / 2
                         : (k - 1 - rule.delay + rule.a) / rule.a;
          }
          const double head = early ? 2 * records_[1].steplength * firstGap_ : 0;
          return (squaredDistance_ + head) / (2 * record.steplength * t * t);
        });
    return "";
  }

  // Hanjing, Jailoka and Suantai (2021), Theorem 3.4.
  const char* twoSteps() {
    const SearchRule& rule = method_.search;
    if (rule.mu <= 0.5 && rule.sufficient < rule.mu / 8) {
      add("R²/(2k min α)", false, [this, least = HUGE_VAL](int k, const Record& record) mutable {
        least = std::min(least, record.steplength);
        return squaredDistance_ / (2 * k * least);
      });
    }
    return "its paper proves a rate only where delta is below mu/8.";
  }

  // CG is the best of all polynomials in the Hessian, so it does as well as Chebyshev's.
  const char* conjugateGradients() {
    const bool exact = method_.loop == Loop::cgls || method_.search.kind == Search::exact;
    if (problem_.quadratic && exact) {
      add("LR²/(2(2k + 1)²)", false, [this](int k, const Record&) {
        return problem_.lipschitz * squaredDistance_ / (2 * std::pow(2 * k + 1, 2));
      });
      const double root = std::sqrt(problem_.convexity / problem_.lipschitz);
      if (root > 0) {
        add("4 (F₀ − F*) ((√κ − 1)/(√κ + 1))²ᵏ", true, [&](int k, const Record&) {
          return 4 * firstGap_ * std::pow((1 - root) / (1 + root), 2 * k);
        });
      }
    }
    return "the theorem on conjugate gradients needs a quadratic F and an exact search.";
  }

  // Since 0 ≤ f ≤ F, the subgradient at x is at most G = √(2LF(x)) + the prior's slope long.
  const char* subgradient() {
    if (std::isfinite(problem_.lipschitz)) {
      bound_.ofBest = true;
      add("(R² + Σ α²G²)/(2 Σα)", false,
          [this, sum = 0.0, squares = 0.0](int k, const Record& record) mutable {
            const double length =
                std::sqrt(2 * problem_.lipschitz * records_[k - 1].objective) + problem_.priorSlope;
            squares += std::pow(record.steplength * length, 2);
            sum += record.steplength;
            return (squaredDistance_ + squares) / (2 * sum);
          });
    }
    return "the length of a subgradient has no known limit.";
  }

  const ProblemConstants& problem_;
  const Method& method_;
  std::span<const Record> records_;
  double firstGap_;
  double squaredDistance_;
  RateBound bound_;
};

}  // namespace

RateBound rateBound(const ProblemConstants& problem, const Method& method,
                    std::span<const Record> records) {
  if (records.size() < 2) return {.statement = "No bound: the run has taken no step."};
  return Theorems(problem, method, records).bound();
}

std::string describe(const ProblemConstants& problem) {
  if (!problem.convex) return {};
  std::string text;
  if (std::isfinite(problem.lipschitz)) text += fmt::format("L = {:.5g}, ", problem.lipschitz);
  if (problem.convexity > 0) text += fmt::format("μ = {:.5g}, ", problem.convexity);
  return text + fmt::format("R = ‖x₀ − x*‖ = {:.5g}", problem.distance);
}

}  // namespace proxlens
