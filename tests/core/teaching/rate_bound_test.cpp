// No run crosses the bound that is drawn for it.
#include "core/teaching/rate_bound.h"

#include <QTest>
#include <map>

#include "core/base/random.h"
#include "core/model/deblurring.h"
#include "core/races/posed_problem.h"
#include "core/solvers/catalogue.h"
#include "core/teaching/walk.h"
#include "tests/support/scenes.h"
#include "tests/support/solving.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

std::string fixedStep(const std::string& step) {
  return "custom:metric=identity,search=none,steplength=formula,alpha-k=" + step;
}

// Every preset, and variants on both sides of each theorem's assumptions.
std::vector<Choice> methodsToTry() {
  std::vector<Choice> methods;
  for (const Entry& entry : methodCatalogue().entries) {
    if (entry.name != "auto") methods.emplace_back(entry);
  }
  for (const std::string& text : std::vector<std::string>{
           fixedStep("0.3/L"),
           fixedStep("1/L"),
           fixedStep("1.9/L"),
           fixedStep("2.05/L"),
           fixedStep("(1+0.95*sin(k))/L"),
           fixedStep("1/L") + ",inertia=nesterov",
           fixedStep("1.6/L") + ",inertia=nesterov",
           fixedStep("1/L") + ",inertia=chambolle-dossal",
           "ista:grow=yes",
           "fista:a=2",
           "fista:a=20",
           "fista:project=no",
           "fista:grow=yes",
           "fista:restart=yes",
           "fista-classic:sigma=1",
           "fb-cruz-nghia:delta=0.5",
           "fb-cruz-nghia:delta=1",
           "double-fb:delta=0.06",
           "gp:sufficient=0.45",
           "steepest-descent-wolfe:sufficient=0.4",
           "cg:beta=fletcher-reeves",
           "cg:search=wolfe",
           "subgradient:decay=0",
           "custom:metric=identity,steplength=bb,search=armijo-model,sufficient=0.9"}) {
    methods.push_back(Choice::parse(text, methodCatalogue()));
  }
  return methods;
}

struct Tally {
  std::map<std::string, int> runsByTheorem;
  QStringList crossings;

  void add(const ProblemConstants& constants, const Choice& method,
           const std::vector<Record>& records, const std::string& problem) {
    const RateBound bound = rateBound(constants, toMethod(method), records);
    if (bound.gaps.empty()) return;
    ++runsByTheorem[bound.statement];
    const double roundOff = 1e-11 * records[0].objective;
    double best = HUGE_VAL;
    for (std::size_t k = 0; k < records.size(); ++k) {
      const double gap = records[k].objective - constants.minimum;
      best = std::min(best, gap);
      if ((bound.ofBest ? best : gap) <= bound.gaps[k] * (1 + 1e-6) + roundOff) continue;
      crossings << QString::fromStdString(method.toString() + " on " + problem) +
                       QString(" at %1: %2 > %3").arg(k).arg(gap).arg(bound.gaps[k]);
      return;
    }
  }

  void race(const PosedProblem& posed, const std::string& name) {
    const ProblemConstants constants = measureConstants(posed, 3000);
    static const std::vector<Choice> methods = methodsToTry();
    for (const Choice& method : methods) {
      if (unsuitable(method, posed.offers)) continue;
      Problem<double> problem = posed.make();
      std::vector<Record> records;
      drive(*makeSolver(problem, toMethod(method), posed.start), {.iterations = 30},
            [&](const Record& record) { return records.push_back(record), true; });
      add(constants, method, records, name);
    }
  }
};

PosedProblem blurredProblem(const Model& model, const std::string& noise, std::uint64_t seed) {
  const Simulated made = test::blurredBlocks({16, 12}, "gaussian:sigma=0.7,size=5", noise, seed);
  const auto pose = [=] { return Deblurring<double>(made.data.pixels, made.psf, model); };
  return completed(
      {.make = [=] { return std::move(pose().problem()); },
       .start = seed % 2 == 0 ? pose().flatUnknown() : pose().unknownFrom(made.data.pixels)},
      true);
}

RateBound boundOnLandscape(const Landscape& landscape, const std::string& text) {
  const Method method = toMethod(Choice::parse(text, methodCatalogue()));
  return walk(landscape, method, landscape.start, 20)
      .bound(constantsOf(landscape, minimisers(landscape), landscape.start), method);
}

}  // namespace

class RateBoundTest : public QObject {
  Q_OBJECT

 private slots:
  void noWalkCrossesItsBound() {
    Tally tally;
    Random random(1);
    const std::vector<Choice> methods = methodsToTry();
    for (const Landscape& plain : landscapes()) {
      for (const double conditioning : {1.0, 2.0, 9.0, 60.0, 1000.0}) {
        const Landscape landscape = withConditioning(plain, conditioning);
        if (!conditioningOf(landscape)) break;
        const std::vector<Footstep> ends = minimisers(landscape);
        for (int draw = 0; draw < 3; ++draw) {
          const double least = landscape.model.constraint.least() + 0.02;
          const Point2 start{std::max(random.uniform(plain.low.x, plain.high.x), least),
                             std::max(random.uniform(plain.low.y, plain.high.y), least)};
          const ProblemConstants constants = constantsOf(landscape, ends, start);
          for (const Choice& method : methods) {
            if (unsuitable(method, landscape)) continue;
            std::vector<Record> records;
            for (const Footstep& footstep : walk(landscape, toMethod(method), start, 60).footsteps)
              records.push_back(footstep.record);
            tally.add(constants, method, records, plain.name + std::to_string(conditioning));
          }
        }
      }
    }
    QCOMPARE(tally.crossings.join('\n'), "");
    QCOMPARE_GE(std::ssize(tally.runsByTheorem), 11);
  }

  void noDeblurringCrossesItsBound() {
    Tally tally;
    std::uint64_t seed = 0;
    for (const char* boundary : {"periodic", "open"}) {
      for (const char* prior :
           {"none", "tikhonov:weight=0.05,order=0", "tikhonov:weight=0.3,order=1",
            "tikhonov:weight=0.02,order=2", "hs:weight=2,delta=1", "l1:weight=4"}) {
        for (const char* constraint : {"none", "box:min=40,max=150"}) {
          const Model model = test::modelOf("gaussian:sigma=4", prior, constraint, boundary);
          tally.race(blurredProblem(model, "gaussian:sigma=4", ++seed),
                     std::string(prior) + ' ' + constraint + ' ' + boundary);
        }
        ++seed;
      }
      const Model counts = test::modelOf("poisson", "hs:weight=0.02,delta=1", "flux", boundary);
      tally.race(blurredProblem(counts, "poisson", ++seed), "poisson");
    }
    QCOMPARE(tally.crossings.join('\n'), "");
    QCOMPARE_GE(std::ssize(tally.runsByTheorem), 11);
  }

  void noRegressionCrossesItsBound() {
    Tally tally;
    for (std::uint64_t seed = 1; seed <= 12; ++seed) {
      Random random(seed);
      const auto matrix = std::make_shared<Array<double>>(Shape{12, seed % 2 == 0 ? 8 : 20});
      for (double& entry : *matrix) entry = random.normal() * std::pow(random.uniform(), 3);
      Array<double> data(Shape{matrix->shape().height});
      for (double& value : data) value = random.normal();
      const char* prior = seed % 3 == 0 ? "l1:weight=0.1" : "tikhonov:weight=0.05,order=0";
      tally.race(poseMatrix(matrixOf(matrix), {12}, data, linearModel({{"prior", prior}})), prior);
    }
    QCOMPARE(tally.crossings.join('\n'), "");
    QCOMPARE_GE(std::ssize(tally.runsByTheorem), 9);
  }

  void theConstantsAreThoseOfTheProblem() {
    const Landscape& bowl = landscapeNamed("quadratic");
    QCOMPARE(describe(constantsOf(bowl, minimisers(bowl), bowl.start)),
             "L = 1, μ = 0.11111, R = ‖x₀ − x*‖ = 5");

    // A mean of three pixels has the singular values |1 + 2 cos ω|/3, from 1 down to 0.
    Array<double> psf(Shape{3, 1}, 1.0 / 3);
    const Model ridge =
        test::modelOf("gaussian:sigma=1", "tikhonov:weight=0.25,order=0", "none", "periodic");
    Deblurring<double> deblurring(test::blocks({12, 8}).pixels, psf, ridge);
    const ProblemConstants constants = constantsOf(deblurring.problem(), deblurring.flatUnknown());
    QCOMPARE_LT(std::abs(constants.lipschitz - 1.25), 1e-10);
    QCOMPARE_LT(std::abs(constants.convexity - 0.25), 1e-10);
  }

  // Along the eigenvector of μ, gradient descent meets its bound, so that is no lower than it may
  // be.
  void theBoundsAreTheTextbooks() {
    Landscape bowl = landscapeNamed("quadratic");
    bowl.start = {0, 3};
    const RateBound linear = boundOnLandscape(bowl, fixedStep("1/L"));
    QCOMPARE_LT(std::abs(linear.gaps.at(20) / std::pow(8.0 / 9, 40) - 1), 1e-6);

    const ProblemConstants convex{
        .convex = true, .exactStep = true, .lipschitz = 4, .minimum = 0, .distance = 3};
    const std::vector<Record> records(10, {.objective = 100, .steplength = 0.25});
    const auto last = [&](const char* method) {
      return rateBound(convex, toMethod(Choice::parse(method, methodCatalogue())), records).gaps[9];
    };
    QCOMPARE(last("ista"), 4 * 9 / (2.0 * 9));
    QCOMPARE(last("fista:a=2"), 2 * 4 * 9 / 100.0);
  }

  void aRunThatNoTheoremCoversIsToldWhy_data() {
    QTest::addColumn<QString>("landscape");
    QTest::addColumn<QString>("method");
    QTest::addColumn<QString>("reason");
    const auto row = [](const char* landscape, const std::string& method, const char* reason) {
      QTest::newRow(reason) << landscape << QString::fromStdString(method) << reason;
    };
    row("cauchy", "ista", "convex");
    row("formula", "cg", "not known to be convex");
    row("tv", "fista", "not exact");
    row("valley", "sfbem", "variable metric");
    row("valley", "fista:restart=yes", "restart");
    row("valley", "fista:grow=yes", "never grow");
    row("valley", "nmbb", "no theorem");
    row("valley", "double-fb", "mu/8");
    row("valley", fixedStep("2.1"), "2/L");
    row("poisson", fixedStep("0.1"), "no Lipschitz constant");
    row("quadratic", "cg:search=wolfe", "exact search");
  }

  void aRunThatNoTheoremCoversIsToldWhy() {
    QFETCH(QString, landscape);
    QFETCH(QString, method);
    QFETCH(QString, reason);
    const RateBound bound =
        boundOnLandscape(landscapeNamed(landscape.toStdString()), method.toStdString());
    QVERIFY(bound.gaps.empty());
    QVERIFY2(QString::fromStdString(bound.statement).contains(reason), bound.statement.c_str());
  }
};

PROXLENS_SUITE(RateBoundTest)
#include "rate_bound_test.moc"
