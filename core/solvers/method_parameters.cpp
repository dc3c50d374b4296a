#include "core/solvers/method_parameters.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/solvers/rules/typed_rules.h"

namespace proxlens {
namespace {

using Kind = Parameter::Kind;

// The line-search paper has letters of its own, and under `custom` the keys steplength and inertia
// name parts.
enum class Names { usual, lineSearch, custom };

// Declares each parameter beside the field that it sets. Walking a method once either lists its
// parameters or reads their values from a choice, so the two cannot drift apart.
class Binder {
 public:
  Binder(const Choice* choice, Names names) : names(names), choice_(choice) {}

  // A field of 0 stands for the parameter's word, such as "auto".
  void number(double& field, Parameter parameter) {
    parameter.defaultValue =
        field == 0 && !parameter.words.empty() ? parameter.words.front() : formatNumber(field);
    if (sets(parameter)) field = choice_->number(parameter.key).value_or(0);
    parameters.push_back(std::move(parameter));
  }

  void integer(int& field, Parameter parameter) {
    double value = field;
    parameter.kind = Kind::integer;
    number(value, std::move(parameter));
    field = static_cast<int>(value);
  }

  // The parameter's words follow the order of the enumerators.
  template <class Enumeration>
  void word(Enumeration& field, Parameter parameter) {
    const std::vector<std::string>& words = parameter.words;
    parameter.kind = Kind::word;
    parameter.defaultValue = words[static_cast<std::size_t>(field)];
    if (sets(parameter)) {
      field = static_cast<Enumeration>(std::ranges::find(words, choice_->text(parameter.key)) -
                                       words.begin());
    }
    parameters.push_back(std::move(parameter));
  }

  // The first of the parameter's two words means true.
  void flag(bool& field, Parameter parameter) {
    int index = field ? 0 : 1;
    word(index, std::move(parameter));
    field = index == 0;
  }

  void formula(std::string& field, Parameter parameter) {
    parameter.kind = Kind::formula;
    parameter.words = ruleVariables();
    parameter.defaultValue = field;
    if (sets(parameter)) field = choice_->text(parameter.key);
    parameters.push_back(std::move(parameter));
  }

  Names names;
  std::vector<Parameter> parameters;

 private:
  // Under `custom`, auto leaves a field as it is.
  bool sets(const Parameter& parameter) const {
    return choice_ != nullptr && (names != Names::custom || choice_->text(parameter.key) != "auto");
  }

  const Choice* choice_;
};

Parameter ranged(const char* key, const char* label, const char* symbol, double minimum,
                 double maximum, const char* help, Parameter::Slider slider = {}) {
  return {.key = key,
          .label = label,
          .minimum = minimum,
          .maximum = maximum,
          .slider = slider,
          .symbol = symbol,
          .help = help,
          .advanced = true};
}

Parameter worded(const char* key, const char* label, std::vector<std::string> words,
                 const char* help) {
  return {.key = key, .label = label, .words = std::move(words), .help = help, .advanced = true};
}

Parameter orWord(Parameter parameter, const char* word) {
  parameter.words = {word};
  return parameter;
}

void bindMetric(Binder& bind, MetricRule& rule) {
  if (rule.kind != MetricRule::Kind::split && rule.kind != MetricRule::Kind::magnitude) return;
  bind.number(rule.t1, ranged("t1", "Metric freedom", "t₁", 0, 1e30,
                              "The metric stays within a factor √(1 + t₁/(k + 1)^t₂) of its scale.",
                              {1, 1e15, true}));
  bind.number(rule.t2,
              ranged("t2", "Metric decay", "t₂", 0, 20,
                     "How fast the metric's bounds close. Convergence needs more than 1.", {1, 6}));
  bind.number(rule.scale,
              orWord(ranged("scale", "Metric scale", "c", 1e-30, 1e30,
                            "The centre of the metric's bounds; data takes the greatest datum.",
                            {1e-3, 1e6, true}),
                     "data"));
  bind.number(rule.bound,
              orWord(ranged("bound", "Metric bound", "γ", 1, 1e15,
                            "A fixed bound on the metric, in place of the one from t₁ and t₂.",
                            {1, 1e10, true}),
                     "summable"));
}

void bindSteplength(Binder& bind, SteplengthRule& rule) {
  using enum SteplengthRule::Kind;
  if (rule.kind == rising) return;
  if (rule.kind == lipschitz) {
    bind.number(rule.initial,
                ranged("alpha", "Step", "α", 1e-6, 1.99, "The step, as a multiple of 1/‖H‖²."));
    return;
  }
  if (rule.kind == abb && bind.names != Names::custom) {
    bool alternates = true;
    bind.flag(alternates,
              worded("steplength", "Steplength", {"abb", "ritz"},
                     "Alternated Barzilai–Borwein rules, or Ritz values of the last gradients."));
    if (!alternates) rule.kind = ritz;
  }
  const bool lineSearchNames = bind.names == Names::lineSearch;
  const Parameter::Slider steps{1e-6, 1e6, true};
  bind.number(rule.initial, ranged(lineSearchNames ? "sigma" : "alpha", "First step",
                                   lineSearchNames ? "σ" : "α₀", 1e-30, 1e30,
                                   "The first steplength tried.", steps));
  if (rule.kind == carried) {
    bind.flag(rule.grows,
              worded("grow", "Growing step", {"yes", "no"},
                     "Whether each iteration first tries a longer step than the last accepted."));
    bind.number(rule.growth,
                ranged("growth", "Growth", "", 1, 10,
                       "With grow=yes, how many times longer that first trial is.", {1, 1.5}));
  }
  if (rule.kind == constant || rule.kind == carried) return;
  bind.number(rule.minimum, ranged("alpha-min", "Shortest step", "αmin", 1e-30, 1e30,
                                   "The rule proposes no shorter step.", {1e-10, 1, true}));
  bind.number(rule.maximum, ranged("alpha-max", "Longest step", "αmax", 1e-30, 1e30,
                                   "The rule proposes no longer step.", {1, 1e10, true}));
  if (rule.kind != abb && rule.kind != ritz) return;
  bind.number(rule.threshold, ranged("tau", "Switch", "τ", 0, 1,
                                     "The first ratio below which the shorter rule is taken."));
  bind.integer(rule.memory, ranged("history", "Steps kept", "m", 1, 10,
                                   "Short steps remembered by abb; gradients kept by ritz."));
}

void bindSearch(Binder& bind, SearchRule& rule) {
  using enum SearchRule::Kind;
  if (rule.kind == none || rule.kind == exact) return;
  if (rule.kind != wolfe) {
    bind.number(rule.shrink, ranged(bind.names == Names::lineSearch ? "theta" : "shrink", "Shrink",
                                    "θ", 0.01, 0.99, "A refused step is multiplied by this."));
  }
  if (rule.kind == majorisation) return;
  if (rule.kind == cruzNghia || rule.kind == kankam || rule.kind == hanjing) {
    bind.number(rule.sufficient,
                ranged("delta", "Allowed change", "δ", 1e-6, 1,
                       "How far the gradient may change over a step. The proofs need less than "
                       "1/2 for one step, 1/8 for Method 4 and μ/4 for Methods 5 and 6."));
  } else {
    bind.number(rule.sufficient,
                ranged("sufficient", "Decrease asked", "σ", 1e-12, 0.99,
                       "The share of the predicted decrease that a step must deliver.",
                       {1e-6, 0.99, true}));
  }
  if (rule.kind == wolfe) {
    bind.number(rule.curvature,
                ranged("curvature", "Slope allowed", "c₂", 1e-6, 0.999,
                       "The share of the first slope that may be left. It should exceed σ."));
  }
  if (rule.kind == hanjing) {
    bind.number(rule.mu, ranged("mu", "First step's share", "μ", 1e-6, 0.5,
                                "The weight of the first step's change of gradient."));
  }
  if (rule.kind != nonmonotone) return;
  bind.integer(rule.memory, ranged("memory", "Memory", "M", 1, 100,
                                   "How many past values of F a trial is compared with.", {1, 20}));
  bind.number(rule.eta, ranged("eta", "Share of the greatest", "η", 0, 1,
                               "1 compares with the greatest of those values, 0 with the last."));
}

void bindInertia(Binder& bind, InertiaRule& rule) {
  using enum InertiaRule::Kind;
  if (rule.kind == none || rule.kind == biggsAndrews) return;
  if (rule.kind == chambolleDossal) {
    bool on = true;
    if (bind.names != Names::custom) {
      bind.flag(on, worded("inertia", "Inertia", {"on", "off"}, "Off takes no extrapolation."));
    }
    bind.number(rule.a, ranged("a", "Damping", "a", 2, 1000,
                               "The extrapolation's weight is (k − 1)/(k + a).", {2, 20}));
    if (!on) rule.kind = none;
  } else if (rule.kind == nesterov) {
    bind.number(rule.rho,
                ranged("rho", "Inertia's growth", "ρ", 0.01, 1, "t grows to (1 + √(1 + 4ρt²))/2."));
  } else if (rule.kind == cutoff) {
    bind.integer(rule.cutoff, ranged("cutoff", "Cutoff", "M", 0, 1e9,
                                     "The last iteration with full inertia.", {0, 2000}));
  }
  bind.flag(rule.project, worded("project", "Project", {"yes", "no"},
                                 "Whether the extrapolated point is put back in the constraint."));
  bind.flag(
      rule.restarts,
      worded("restart", "Restart", {"yes", "no"},
             "Whether the inertia begins again from 0 when it has carried the iterate uphill."));
}

void bindInner(Binder& bind, InnerRule& rule, Loop loop) {
  bind.integer(rule.iterations,
               ranged("inner", "Inner iterations", "", 1, 1e6,
                      "The most iterations of an inexact proximal step.", {1, 1500, true}));
  bind.flag(rule.fixed, worded("inner-stop", "Inner stop", {"count", "gap"},
                               "Always run that many, or stop once the duality gap is small."));
  bind.flag(rule.stepPerPixel, worded("inner-step", "Inner step", {"pixel", "single"},
                                      "A dual step for each pixel, or the papers' single one."));
  if (loop == Loop::direction) {
    bind.number(rule.descent,
                ranged("inner-descent", "Inner accuracy", "η", 1e-12, 1,
                       "The share of the best predicted decrease that an inexact step must reach.",
                       {1e-6, 1, true}));
  } else {
    bind.number(rule.decay, ranged("inner-decay", "Inner accuracy", "", 0, 10,
                                   "The gap allowed at iteration k falls as k to minus this."));
    bind.flag(rule.startsFromGap,
              worded("inner-start", "First inner gap", {"gap", "prior"},
                     "What that allowance starts from: the first step's duality gap, as in the "
                     "iSFBEM paper, or the prior's value at the start, which is stricter."));
  }
}

void bindFormulas(Binder& bind, Method& method) {
  if (method.steplength.kind == SteplengthRule::Kind::formula) {
    bind.formula(method.steplengthFormula,
                 {.key = "alpha-k",
                  .label = "Steplength formula",
                  .symbol = "αₖ",
                  .help = "With steplength=formula. ss, sy and yy are the products of the last "
                          "changes s of x and y of ∇f, gg is ‖∇f‖², alpha and alpha2 are the last "
                          "two α, and beta is the last β."});
  }
  if (method.inertia.kind == InertiaRule::Kind::formula) {
    bind.formula(method.inertiaFormula,
                 {.key = "beta-k",
                  .label = "Inertia formula",
                  .symbol = "βₖ",
                  .help = "With inertia=formula. It has the same variables."});
  }
}

void bindStepOrAuto(Binder& bind, Method& method, const char* help) {
  bind.number(method.steplength.initial,
              orWord(ranged("alpha", "Step", "α", 1e-30, 1e30, help, {1e-3, 1e3, true}), "auto"));
}

void bindLinearIterations(Binder& bind, Method& method) {
  bind.integer(
      method.linearIterations,
      ranged("cg", "CG iterations", "", 1, 1e6,
             "The most conjugate-gradient iterations for one linear system.", {1, 500, true}));
}

void bindConjugateGradients(Binder& bind, Method& method) {
  bind.flag(method.fletcherReeves,
            worded("beta", "Rule for β", {"fletcher-reeves", "polak-ribiere"},
                   "On a quadratic with the exact search, both give linear conjugate gradients."));
  bool exact = true;
  bind.flag(exact, worded("search", "Search", {"exact", "wolfe"},
                          "The minimum along the direction, or the strong Wolfe conditions."));
  method.search.kind = SearchRule::Kind::wolfe;
  bindSearch(bind, method.search);
  if (exact) method.search.kind = SearchRule::Kind::exact;
}

void bindRules(Binder& bind, Method& method) {
  switch (method.loop) {
    case Loop::heavyBall:
      bindStepOrAuto(bind, method, "The step; auto is 1.9 (1 − β)/L, which is safe for convex F.");
      bind.number(method.momentum, ranged("beta", "Momentum", "β", 0, 0.999,
                                          "The share of the last move that is added to the step."));
      return;
    case Loop::conjugateGradients: return bindConjugateGradients(bind, method);
    case Loop::newton: bindLinearIterations(bind, method); return bindSearch(bind, method.search);
    case Loop::subgradient:
      bindStepOrAuto(bind, method, "The first step; auto is 1/L.");
      bind.number(method.steplength.decay,
                  ranged("decay", "Decay", "p", 0, 1, "The step at iteration k is α/(k + 1)^p."));
      return;
    case Loop::admm:
      bind.number(method.penalty,
                  orWord(ranged("penalty", "Penalty", "μ", 1e-30, 1e30,
                                "The weight of ½‖x − z‖² in the Lagrangian; auto is L/10.",
                                {1e-4, 1e2, true}),
                         "auto"));
      return bindLinearIterations(bind, method);
    case Loop::truncatedSvd:
      bind.number(method.truncation,
                  ranged("threshold", "Threshold", "τ", 0, 1,
                         "Singular values below this share of the greatest are left out.",
                         {1e-4, 1, true}));
      return;
    case Loop::cgls:
    case Loop::wiener: return;
    case Loop::fourierConjugate: return bindSearch(bind, method.search);
    case Loop::chambollePock:
      bind.number(method.metric.scale,
                  orWord(ranged("scale", "Balance of the steps", "c", 1e-30, 1e30,
                                "Multiplies the primal step and divides the dual ones. data takes "
                                "the greatest datum, which is the same as rescaling the data to 1.",
                                {1e-3, 1e6, true}),
                         "data"));
      return;
    case Loop::pidSplit:
      bind.number(method.penalty,
                  orWord(ranged("gamma", "Penalty", "γ", 1e-30, 1e30,
                                "The step of the splitting; auto is 5 over the prior's weight.",
                                {0.1, 1e5, true}),
                         "auto"));
      bind.flag(method.adaptive, worded("adaptive", "Adaptive", {"yes", "no"},
                                        "Whether γ moves to balance the two residuals."));
      return;
    case Loop::quasiNewton:
      bind.integer(method.corrections, ranged("corrections", "Corrections", "m", 1, 20,
                                              "Past steps that shape the curvature."));
      bindSearch(bind, method.search);
      return;
    default: break;
  }
  bindFormulas(bind, method);
  const bool multiplicative = method.metric.kind == MetricRule::Kind::multiplicative;
  if (!multiplicative) bindSteplength(bind, method.steplength);
  bindMetric(bind, method.metric);
  bindInertia(bind, method.inertia);
  bindSearch(bind, method.search);
  if (method.search.followsSlope()) return;
  if (!multiplicative || method.search.kind != SearchRule::Kind::none) {
    bindInner(bind, method.inner, method.loop);
  }
}

void bindMethod(Binder& bind, Method& method) {
  bindRules(bind, method);
  bind.word(method.stop,
            worded("stop", "Stopping rule", {"settled", "change", "change-over-ten", "move"},
                   "What the tolerance bounds: F's range over ten iterations, or as in the papers "
                   "F's last change, its change over ten iterations, or the last move of x."));
}

std::vector<Parameter> listOf(Method method, Names names) {
  Binder bind(nullptr, names);
  bindMethod(bind, method);
  return bind.parameters;
}

Method setFrom(const Choice& choice, Method method, Names names) {
  Binder bind(&choice, names);
  bindMethod(bind, method);
  return method;
}

Names namesOf(const Preset& preset) {
  return preset.lineSearchNames ? Names::lineSearch : Names::usual;
}

}  // namespace

std::vector<Parameter> parametersOf(const Preset& preset) {
  return listOf(preset.method, namesOf(preset));
}

Method withParameters(const Preset& preset, const Choice& choice) {
  return setFrom(choice, preset.method, namesOf(preset));
}

std::vector<Parameter> parametersOfRules(const Method& method) {
  return listOf(method, Names::custom);
}

Method withCustomParameters(const Method& method, const Choice& custom) {
  return setFrom(custom, method, Names::custom);
}

}  // namespace proxlens
