#pragma once

#include <cmath>
#include <string>

#include "core/solvers/limits.h"

namespace proxlens {

// A method is a loop and a few rules. The catalogue's names are presets of this struct.

enum class Loop {
  direction,      // d = T(x) − x, then search on λ in x + λd.
  extrapolation,  // y = x + β(x − previous), then search on α in T(y).
  lipschitz,      // One or two steps T, searching on a local Lipschitz estimate of ∇f.
  quasiNewton,    // Projected L-BFGS on top of the metric.
  chambollePock,
  pidSplit,
  wiener,
  fourierConjugate,  // Projected conjugate gradients, preconditioned by the Wiener filter.
  heavyBall,
  conjugateGradients,
  cgls,
  newton,  // Newton–CG.
  subgradient,
  admm,
  truncatedSvd,
};

// Whether the loop is made of a metric, a steplength, a search and an inertia.
constexpr bool isForwardBackward(Loop loop) {
  return loop == Loop::direction || loop == Loop::extrapolation || loop == Loop::lipschitz;
}

// The diagonal S that multiplies the gradient, clipped to [c/γₖ, cγₖ], γₖ = √(1 + t1/(k+1)^t2).
struct MetricRule {
  enum class Kind {
    identity,
    split,           // x/V, clipped.
    magnitude,       // |x|, clipped.
    multiplicative,  // x/V, not clipped, as in Richardson–Lucy.
  };
  Kind kind = Kind::identity;
  double t1 = 1e10;
  double t2 = 2;
  double scale = 1;  // c; 0 takes the problem's data scale.
  double bound = 0;  // Where positive, a fixed γ.

  bool operator==(const MetricRule&) const = default;
};

// The first α that an iteration tries.
struct SteplengthRule {
  enum class Kind {
    constant,   // `initial`, every time.
    carried,    // The last α accepted, times `growth` where it `grows`.
    bb,         // Barzilai–Borwein.
    abb,        // The two scaled BB rules, alternated.
    ritz,       // Reciprocal Ritz values of the last gradients.
    spiral,     // BB from the curvature of the Poisson term.
    lipschitz,  // `initial` / L with L = ‖H‖².
    rising,     // k / ((k + 1) L).
    formula,    // Method::steplengthFormula.
  };
  Kind kind = Kind::constant;
  double initial = 1;
  double minimum = 1e-10;
  double maximum = 1e10;
  double threshold = 0.5;  // abb: the first τ.
  int memory = 3;          // abb: short steps kept. ritz: gradients kept.
  bool grows = false;      // carried.
  double growth = 1.05;
  double decay = 0.5;  // The subgradient method's α is `initial` / (k + 1)^decay.

  bool operator==(const SteplengthRule&) const = default;
};

// The test that accepts a trial, and how a refused step shrinks.
struct SearchRule {
  enum class Kind {
    none,
    armijo,        // F(x + λd) ≤ F(x) + σλ(⟨∇f, d⟩ + g(x + d) − g(x)).
    armijoModel,   // F(x + λd) ≤ F(x) + σλh.
    nonmonotone,   // F(trial) ≤ R − σλ‖d‖²_{1/S}/(2α), R from the last values of F.
    majorisation,  // f(x⁺) ≤ f(y) + ⟨∇f(y), d⟩ + ‖d‖²_{1/S}/(2α). Linesearch 4.
    cruzNghia,     // α‖∇f(x⁺) − ∇f(y)‖ ≤ δ‖x⁺ − y‖. Linesearch 1.
    kankam,        // The same over two steps, by their larger change of ∇f. Linesearch 2.
    hanjing,       // The same, by a weighted mean of the two changes. Linesearch 3.
    exact,         // λ minimises f(x + λd).
    wolfe,         // Armijo's test, and |⟨∇f(x + λd), d⟩| ≤ c |⟨∇f(x), d⟩|.
  };
  Kind kind = Kind::none;
  double shrink = 0.5;
  double sufficient = 1e-4;  // σ, or δ in the Lipschitz searches.
  int memory = 5;
  double eta = 1;  // R = η max(last F) + (1 − η) F(x).
  double mu = 0.5;
  double curvature = 0.9;  // wolfe: c.

  // Whether it looks at the slope along d, and so may lengthen the step too.
  bool followsSlope() const { return kind == Kind::exact || kind == Kind::wolfe; }
  bool operator==(const SearchRule&) const = default;
};

// The weight βₖ of the extrapolation.
struct InertiaRule {
  enum class Kind {
    none,
    chambolleDossal,  // (k − 1)/(k + a).
    nesterov,         // (tₖ − 1)/tₖ₊₁, tₖ₊₁ = (1 + √(1 + 4ρtₖ²))/2.
    cutoff,           // k/(k + 1) up to the cutoff, then 2⁻ᵏ.
    biggsAndrews,     // The correlation of the last two steps.
    formula,          // Method::inertiaFormula.
  };
  Kind kind = Kind::none;
  double a = 2.1;
  double rho = 1;
  int cutoff = 500;
  int delay = 0;  // Iterations before the sequence of weights begins.
  bool project = true;
  bool restarts = false;  // The sequence begins again whenever a step turns against the move.

  bool operator==(const InertiaRule&) const = default;
};

// How well an inexact proximal step is solved.
struct InnerRule {
  int iterations = 1500;
  bool stepPerPixel = true;
  double decay = 3.1;     // Searching on α: G ≤ G₀ min(½, k^−decay).
  double descent = 1e-6;  // Searching along d: h ≤ descent · (h − G).
  bool fixed = false;     // Always run `iterations`.
  // G₀ is the first step's duality gap at x₀ and a zero dual, as in the iSFBEM paper, or else
  // g(x₀).
  bool startsFromGap = false;

  bool operator==(const InnerRule&) const = default;
};

struct Method {
  Loop loop = Loop::direction;
  MetricRule metric;  // chambollePock takes its scale.
  SteplengthRule steplength;
  SearchRule search;
  InertiaRule inertia;
  InnerRule inner;
  int corrections = 4;    // quasiNewton: pairs kept.
  double penalty = 0;     // pidSplit: γ; 0 takes 5/ρ. admm: its penalty; 0 takes L/10.
  bool adaptive = false;  // pidSplit: γ balances the primal and dual residuals.
  StopRule stop = StopRule::settled;
  double momentum = 0.8;        // heavyBall: β.
  bool fletcherReeves = false;  // conjugateGradients: otherwise β is Polak and Ribière's.
  int linearIterations = 50;    // newton and admm: the most CG iterations for one linear system.
  double truncation = 0.05;     // truncatedSvd: the least singular value kept, over the greatest.
  std::string steplengthFormula = "ss/sy";
  std::string inertiaFormula = "k/(k+3)";

  bool operator==(const Method&) const = default;
};

}  // namespace proxlens
