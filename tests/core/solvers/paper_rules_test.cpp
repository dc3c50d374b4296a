// Details that the papers fix: the first inner tolerance, projection, scales and stopping rules.
#include <QTest>

#include "core/array/vector_math.h"
#include "core/model/deblurring.h"
#include "core/restore/restore.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/custom_method.h"
#include "core/solvers/method_parameters.h"
#include "tests/support/checks.h"
#include "tests/support/scenes.h"
#include "tests/support/solving.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

test::Case countedBlocks(const char* prior, const char* constraint = "nonnegative") {
  const Simulated scene = test::blurredBlocks({20, 16}, "gaussian:sigma=1", "poisson");
  return {scene.data.pixels, scene.psf.kernels(),
          test::modelOf("poisson", prior, constraint, "periodic")};
}

Choice methodNamed(const std::string& text) {
  return Choice::parse(text, methodCatalogue());
}

// A solver with the problem that it needs.
struct Stepper {
  Stepper(const test::Case& problem, const std::string& method)
      : deblurring(problem.data, problem.psf, problem.model),
        solver(makeSolver(deblurring.problem(), toMethod(methodNamed(method)),
                          deblurring.unknownFrom(problem.data))) {}

  Deblurring<double> deblurring;
  std::unique_ptr<Solver<double>> solver;
};

// Passes each step on, and notes the gap that it was allowed.
class WatchedTerm final : public ProximalTerm<double> {
 public:
  WatchedTerm(std::unique_ptr<ProximalTerm<double>> term, double& allowed)
      : term_(std::move(term)), allowed_(allowed) {}

  double value(const Array<double>& x) override { return term_->value(x); }
  StepResult step(const StepRequest<double>& request, Array<double>& result) override {
    allowed_ = request.accuracy.gap;
    return term_->step(request, result);
  }
  void project(Array<double>& x) override { term_->project(x); }
  Bounds bounds() const override { return term_->bounds(); }

 private:
  std::unique_ptr<ProximalTerm<double>> term_;
  double& allowed_;
};

}  // namespace

class PaperRulesTest : public QObject {
  Q_OBJECT

 private slots:
  // 𝒢(x₀, 0) = g(x₀) + (‖x₀ − v‖² − ‖P(v) − v‖²)/(2α) in the norm of 1/S, and ε₀ is half of it.
  void theFirstInnerToleranceIsHalfOfTheGap() {
    const test::Case problem = countedBlocks("tv:weight=0.01");
    for (const std::string start : {"gap", "prior"}) {
      Deblurring<double> deblurring(problem.data, problem.psf, problem.model);
      auto& proximal = deblurring.problem().proximal;
      double allowed = 0;
      proximal = std::make_unique<WatchedTerm>(std::move(proximal), allowed);
      const Array<double> x = deblurring.unknownFrom(problem.data);
      const auto solver =
          makeSolver(deblurring.problem(), toMethod(methodNamed("isfbem:inner-start=" + start)), x);
      solver->step({});
      double expected = proximal->value(x);
      const StepArrays<double> arrays = solver->arrays();
      for (Index i = 0; i < x.size() && start == "gap"; ++i) {
        const double length = 10 * (*arrays.metric)[i];
        const double v = x[i] - length * (*arrays.gradient)[i];
        expected += (std::pow(x[i] - v, 2) - std::pow(std::min(v, 0.0), 2)) / (2 * length);
      }
      QVERIFY2(std::abs(2 * allowed / expected - 1) < 1e-10, start.c_str());
    }
  }

  // The projection of ŷ in the norm of 1/S is max(ŷ − tS, 0), with one t for all pixels.
  void underFluxTheExtrapolationIsProjectedInTheMetric() {
    test::Case problem = countedBlocks("hs:weight=0.001,delta=1", "flux");
    for (double& count : problem.data) count = std::max(count - 110, 0.0);
    const Stepper run(problem, "sfbem");
    Array<double> previous = run.solver->current().x;
    int projections = 0;
    for (int k = 0; k < 40; ++k) {
      const Array<double> x = run.solver->current().x;
      QCOMPARE(run.solver->step({}), StepStatus::moved);
      const double beta = run.solver->record().inertia;
      Array<double> moved(x.shape());
      combine(1 + beta, x, -beta, previous, moved);
      const Array<double>& y = *run.solver->arrays().origin;
      const Array<double>& metric = *run.solver->arrays().metric;
      const Index top = std::ranges::max_element(y) - y.begin();
      const double shift = (moved[top] - y[top]) / metric[top];
      for (Index i = 0; i < y.size(); ++i) moved[i] = std::max(moved[i] - shift * metric[i], 0.0);
      QCOMPARE_LT(test::greatestDifference(y, moved), 1e-9);
      projections += shift > 1e-6;
      previous = x;
    }
    QCOMPARE_GT(projections, 10);
  }

  void scaledIstaIsIsfbemWithoutInertia() {
    const test::Case problem = countedBlocks("tv:weight=0.01");
    const auto course = [&](const char* method) {
      return test::solve<double>(problem, method, 15).objectives;
    };
    QVERIFY(course("scaled-ista") == course("isfbem:inertia=off"));
    QCOMPARE_LT(course("scaled-ista").back(), course("ista").back());
  }

  // With the scale c it is the plain method on the data over c.
  void chambollePocksScaleRescalesTheData() {
    test::Case problem = countedBlocks("tv:weight=0.01");
    const double greatest = finiteRange(problem.data).high;
    const Array<double> usual = test::solve<double>(problem, "chambolle-pock", 30).picture;
    const char* plain = "chambolle-pock:scale=1";
    QCOMPARE_GT(test::greatestDifference(usual, test::solve<double>(problem, plain, 30).picture),
                1);
    for (double& count : problem.data) count /= greatest;
    Array<double> rescaled = test::solve<double>(problem, plain, 30).picture;
    for (double& value : rescaled) value *= greatest;
    QCOMPARE_LT(test::greatestDifference(usual, rescaled), 1e-8);
  }

  void eachStoppingRuleEndsWhereItsFormulaFirstHolds() {
    const test::Case problem = countedBlocks("hs:weight=0.01,delta=1");
    constexpr double tolerance = 1e-5;
    const Stepper run(problem, "sfbem");
    std::vector<double> values{run.solver->record().objective};
    std::map<StopRule, int> first;
    for (int k = 1; k < 2000 && first.size() < 3; ++k) {
      const Array<double> before = run.solver->current().x;
      run.solver->step({});
      const Array<double>& x = run.solver->current().x;
      const double now = values.emplace_back(run.solver->record().objective);
      if (std::abs(now - values[k - 1]) <= tolerance * now) first.emplace(StopRule::change, k);
      if (k >= 10 && std::abs(now - values[k - 10]) <= tolerance * now)
        first.emplace(StopRule::changeOverTen, k);
      if (std::sqrt(squaredDistance(x, before) / dot(x, x)) <= tolerance)
        first.emplace(StopRule::move, k);
    }
    QCOMPARE(first.size(), 3U);
    for (const auto& [rule, word] : {std::pair{StopRule::change, "change"},
                                     {StopRule::changeOverTen, "change-over-ten"},
                                     {StopRule::move, "move"}}) {
      const Result result = restore(
          {.pixels = problem.data},
          test::recipeOf(std::string("--psf gaussian:sigma=1 --noise poisson --boundary periodic "
                                     "--prior hs:weight=0.01,delta=1 --precision double "
                                     "--flaws ignore --tolerance 1e-5 --method sfbem:stop=") +
                         word));
      QCOMPARE(result.reason, StopReason::converged);
      QCOMPARE(result.total.iteration, first[rule]);
    }
  }

  void pidSplitsStillFirstIterationEndsNoRun() {
    const test::Case problem = countedBlocks("hs:weight=0.01,delta=1");
    const std::vector<double> values = test::solve<double>(problem, "pidsplit", 1).objectives;
    QVERIFY(std::abs(values[1] / values[0] - 1) < 1e-12);
    for (const StopRule rule : {StopRule::change, StopRule::move}) {
      const Stepper run(problem, "pidsplit");
      const Outcome outcome = drive(*run.solver, {.tolerance = 5e-8, .rule = rule});
      QCOMPARE_LT(outcome.last.objective, 0.9 * values[0]);
    }
  }

  void customTakesEveryParameterOfEveryRule() {
    const Entry& custom = methodCatalogue().at("custom");
    int checked = 0;
    for (const Preset& preset : presets()) {
      if (!isForwardBackward(preset.method.loop)) continue;
      const Choice parts = builtFromParts(preset.method, custom);
      // SpaRSA and its kin search on α with parts that, by themselves, search along a direction.
      const Method built = toMethod(parts);
      if (built.loop == preset.method.loop && preset.name != "richardson-lucy-tv")
        QVERIFY2(built == preset.method, preset.name.c_str());
      for (const Parameter& parameter : parametersOfRules(built)) {
        const bool word = parameter.kind == Parameter::Kind::word;
        Choice changed = parts;
        if (word) {
          changed.set(parameter.key, parameter.words[parameter.words[0] == parameter.defaultValue]);
        } else {
          changed.set(parameter.key, parameter.kind == Parameter::Kind::integer
                                         ? 7
                                         : std::clamp(0.37, parameter.minimum, parameter.maximum));
        }
        QVERIFY2(unusedKeys(changed).empty() && customMethod(changed) != built,
                 changed.toString().c_str());
        ++checked;
      }
    }
    QCOMPARE_GT(checked, 200);
    QVERIFY(toMethod(methodNamed("custom:t1=1e4,tau=0.2,shrink=0.3,inner=7")) ==
            toMethod(methodNamed("sgp:t1=1e4,tau=0.2,shrink=0.3,inner=7")));
  }

  void customTakesTheConstantsOfScaledIstaUnlessTheyAreGiven() {
    const std::string parts = "custom:metric=split,steplength=carried,search=majorisation";
    QVERIFY(toMethod(methodNamed(parts)) == toMethod(methodNamed("scaled-ista")));
    const Method plain{.loop = Loop::extrapolation,
                       .metric = {.kind = MetricRule::Kind::split},
                       .steplength = {.kind = SteplengthRule::Kind::carried, .initial = 10},
                       .search = {.kind = SearchRule::Kind::majorisation}};
    QVERIFY(toMethod(methodNamed(parts + ",t2=2,scale=1,shrink=0.5")) == plain);
  }

  void customRefusesAKeyThatNoPartTakes() {
    const Model model = countedBlocks("hs:weight=0.01,delta=1").model;
    QCOMPARE(unsuitable(methodNamed("custom:memory=3,restart=yes"), model).value_or(""),
             "The method custom has no part that takes restart or memory.");
  }

  void theDiscrepancyMeetsItsTarget() {
    const Simulated scene = test::blurredBlocks({48, 40}, "gaussian:sigma=1", "gaussian:sigma=4");
    for (const double target : {0.9, 1.3}) {
      const Result result =
          restore(scene.data, test::recipeOf("--psf gaussian:sigma=1 --noise gaussian:sigma=4 "
                                             "--prior hs:weight=discrepancy,eta=" +
                                             std::to_string(target)));
      QCOMPARE_LT(std::abs(2 * result.total.fit / (16.0 * 48 * 40) - target), 0.015);
    }
  }
};

PROXLENS_SUITE(PaperRulesTest)

}  // namespace proxlens

#include "paper_rules_test.moc"
