#include <QTest>
#include <atomic>
#include <cstdlib>

#include "core/base/error.h"
#include "core/model/deblurring.h"
#include "core/operators/blur.h"
#include "core/solvers/catalogue.h"
#include "tests/support/checks.h"
#include "tests/support/every_choice.h"
#include "tests/support/solving.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

std::atomic<long> allocations{0};

// Blocks under a mild, lopsided blur with a little noise.
Case smallCase(const Model& model, const Shape& shape = {8, 7}, double level = 1) {
  Random random(7);
  Array<double> psf(Shape{3, 3}, 0.03);
  psf(1, 1) = 0.7;
  psf(2, 1) = 0.09;
  Array<double> truth(shape);
  for (Index i = 0; i < truth.size(); ++i)
    truth[i] = (i % shape.width / 3 + i / shape.width / 4) % 2 == 0 ? 1 : 5;
  Array<double> data(shape);
  makeBlur<double>(shape, psf, Boundary::reflective)->apply(truth, data);
  for (double& value : data) value = level * (value + random.uniform(-0.5, 0.5));
  return {data, psf, model};
}

std::vector<std::string> suitedMethods(const Model& model) {
  std::vector<std::string> names;
  for (const Entry& entry : methodCatalogue().entries) {
    if (!unsuitable(Choice(entry), model)) names.push_back(entry.name);
  }
  return names;
}

const std::array typicalModels{
    std::array{"poisson", "none", "nonnegative", "open"},
    std::array{"poisson", "tv:weight=0.05", "nonnegative", "periodic"},
    std::array{"gaussian", "wavelet:weight=0.05", "nonnegative", "reflective"},
    std::array{"gaussian", "tikhonov:weight=0.05", "none", "open"},
    std::array{"cauchy:gamma=1", "hessian:weight=0.05,delta=0.1", "flux", "zero"}};

Model typical(const std::array<const char*, 4>& words) {
  return modelOf(words[0], words[1], words[2], words[3]);
}

}  // namespace

// Every allocation of the project's containers comes through these.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
void* operator new(std::size_t size) {
  ++allocations;
  void* memory = std::malloc(size);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  ++allocations;
  const auto unit = static_cast<std::size_t>(alignment);
#ifdef _WIN32
  void* memory = _aligned_malloc(size, unit);
#else
  void* memory = std::aligned_alloc(unit, (size + unit - 1) / unit * unit);
#endif
  return memory != nullptr ? memory : throw std::bad_alloc();
}
#endif

class MethodsTest : public QObject {
  Q_OBJECT

 private slots:
  void specialCasesMatchIterateByIterate_data() {
    QTest::addColumn<QString>("general");
    QTest::addColumn<QString>("special");
    for (const auto& [general, special] : {std::pair{"sfbem:t1=0,alpha=100", "fista"},
                                           {"nmbba:eta=1", "nmbb"},
                                           {"nvmbb:t1=0", "nmbb"},
                                           {"sgp:bound=1", "gp"},
                                           {"fista:inertia=off", "ista"},
                                           {"custom", "sgp"},
                                           {"custom:steplength=ritz", "sgp:steplength=ritz"}}) {
      QTest::newRow(general) << general << special;
    }
  }

  void specialCasesMatchIterateByIterate() {
    QFETCH(QString, general);
    QFETCH(QString, special);
    const Case problem =
        smallCase(modelOf("poisson", "hs:weight=0.05,delta=0.1", "nonnegative", "open"));
    const Solved first = solve<double>(problem, general.toStdString(), 25);
    const Solved second = solve<double>(problem, special.toStdString(), 25);
    QCOMPARE(first.objectives.size(), 26U);
    QVERIFY(first.objectives == second.objectives);
    QVERIFY(first.picture == second.picture);
  }

  void monotoneMethodsNeverRise() {
    for (const auto& words : typicalModels) {
      const Case problem = smallCase(typical(words), {19, 13});
      for (const char* method : {"sgp", "sgp:steplength=ritz", "gp", "vmila", "scaled-lbfgs",
                                 "wiener", "richardson-lucy", "richardson-lucy-tv"}) {
        if (unsuitable(Choice::parse(method, methodCatalogue()), problem.model)) continue;
        const std::vector<double> values = solve<double>(problem, method, 150).objectives;
        for (std::size_t k = 1; k < values.size(); ++k) {
          QVERIFY2(values[k] <= values[k - 1] + 1e-13 * std::abs(values[0]), method);
        }
      }
    }
  }

  void everySuitedCombinationDescendsAndAgrees_data() {
    QTest::addColumn<QStringList>("words");
    for (const std::string& noise :
         everyEntry(noiseCatalogue(), {{"distrust", 0.05}, {"growth", 0}})) {
      for (const std::string& prior :
           everyEntry(priorCatalogue(), {{"weight", 0.05}, {"delta", 0.5}})) {
        QTest::addRow("%s %s", noise.c_str(), prior.c_str())
            << QStringList{noise.c_str(), prior.c_str()};
      }
    }
  }

  void everySuitedCombinationDescendsAndAgrees() {
    QFETCH(QStringList, words);
    int runs = 0;
    for (std::string constraint : everyEntry(constraintCatalogue(), {{"min", 1}, {"max", 4.5}})) {
      if (constraint.starts_with("flux")) constraint = "flux";  // With the sum of the data.
      for (const std::string& boundary : everyEntry(boundaryCatalogue())) {
        const Case problem = smallCase(
            modelOf(words[0].toStdString(), words[1].toStdString(), constraint, boundary));
        const std::vector<std::string> methods = suitedMethods(problem.model);
        if (methods.empty()) continue;
        const bool convex = problem.model.noise.offers(Capability::convex);
        // Solvers see `sky` as `nonnegative`, but start with half of the pixels at zero, which a
        // multiplicative step cannot leave. So there they need only descend.
        const bool agrees = convex && problem.model.constraint.kind != ConstraintKind::sky;
        const Solved best = solve<double>(problem, "auto", agrees ? 1500 : 20);
        const double slack = 2e-3 * (best.objectives[0] - best.least());
        for (const std::string& method : methods) {
          const QString name =
              QString("%1 %2 %3").arg(method.c_str(), constraint.c_str(), boundary.c_str());
          // The subgradient method's gap falls only as 1/√k, so it too need only descend.
          const bool arrives = agrees && method != "subgradient";
          const Solved solved =
              solve<double>(problem, method, arrives ? 20000 : 20, best.least() + slack);
          QVERIFY2(solved.objectives.back() < solved.objectives[0], qPrintable(name));
          if (arrives) QVERIFY2(std::abs(solved.least() - best.least()) <= slack, qPrintable(name));
          ++runs;
        }
      }
    }
    QVERIFY(runs > 50);
  }

  void everyMixOfPartsRunsAndKeepsAGoodIterate() {
    const Entry& custom = methodCatalogue().at("custom");
    const auto words = [&](const char* key) { return custom.find(key)->words; };
    for (const char* noise : {"gaussian", "poisson"}) {
      const Case problem = smallCase(modelOf(noise, "l1:weight=0.05", "nonnegative", "periodic"));
      for (const std::string& metric : words("metric")) {
        for (const std::string& steplength : words("steplength")) {
          for (const std::string& search : words("search")) {
            for (const std::string& inertia : words("inertia")) {
              Choice choice(custom);
              choice.set("metric", metric)
                  .set("steplength", steplength)
                  .set("search", search)
                  .set("inertia", inertia);
              if (unsuitable(choice, problem.model)) continue;
              const Solved solved = solve<float>(problem, choice.toString(), 12);
              QVERIFY2(std::isfinite(solved.outcome.last.objective), choice.toString().c_str());
              if (search != "none")
                QVERIFY2(solved.least() < solved.objectives[0], choice.toString().c_str());
            }
          }
        }
      }
    }
  }

  void aDivergingRunGoesBackToItsBestIterate() {
    const Case problem = smallCase(modelOf("gaussian", "none", "none", "periodic"));
    const Solved solved = solve<float>(
        problem, "custom:metric=identity,steplength=constant,search=none,alpha=2.2", 1000);
    QCOMPARE(solved.outcome.reason, StopReason::diverged);
    QVERIFY(solved.outcome.last.iteration > 10);
    QCOMPARE(solved.outcome.last.objective, solved.least());
  }

  void runsEndWhenPrecisionRunsOut() {
    const Case problem =
        smallCase(modelOf("poisson", "hs:weight=0.05,delta=0.5", "nonnegative", "periodic"));
    const double optimum = solve<double>(problem, "auto", 1000).least();
    for (const std::string& method : suitedMethods(problem.model)) {
      const Solved solved = solve<float>(problem, method, 100000);
      QVERIFY2(solved.outcome.reason == StopReason::precision, method.c_str());
      QVERIFY2(solved.outcome.last.objective < optimum * (1 + 1e-4), method.c_str());
    }
  }

  void flatAndEmptyPicturesStayAsTheyAre() {
    for (const auto& words : typicalModels) {
      for (const double level : {0.0, 100.0}) {
        Case problem = smallCase(typical(words));
        problem.model.boundary = Boundary::periodic;
        problem.data.fill(level);
        for (const std::string& method : suitedMethods(problem.model)) {
          const double change =
              greatestDifference(solve<float>(problem, method, 30).picture, problem.data);
          // The wavelet prior counts the mean too, and so lowers it a little.
          QVERIFY2(change < (problem.model.prior.kind == priorNamed("wavelet") ? 1 : 0.01),
                   method.c_str());
        }
      }
    }
  }

  void singlePrecisionTakesAnyUnits() {
    const auto restored = [](double level) {
      Case problem = smallCase(modelOf("gaussian", "hs", "nonnegative", "open"), {19, 13}, level);
      problem.model.prior = {priorNamed("hs"), 0.1 * level, 0.1 * level};
      Array<double> picture = solve<float>(problem, "auto", 40).picture;
      for (double& value : picture) value /= level;
      return picture;
    };
    QVERIFY(greatestDifference(restored(1), restored(1e-22)) < 1e-4);
    QVERIFY(greatestDifference(restored(1), restored(1e22)) < 1e-4);
  }

  void wienerNeedsOneStepUnderThePeriodicBoundary() {
    for (const char* prior :
         {"tikhonov:weight=0.1,order=0", "tikhonov:weight=0.1", "tikhonov:weight=0.1,order=2"}) {
      const Case problem = smallCase(modelOf("gaussian", prior, "none", "periodic"), {19, 13});
      QVERIFY(greatestDifference(solve<double>(problem, "wiener", 1).picture,
                                 solve<double>(problem, "scaled-lbfgs", 500).picture) < 1e-6);
    }
  }

  void adaptivePidSplitRecoversFromABadPenalty() {
    const Case problem = smallCase(typical(typicalModels[1]), {19, 13});
    const double optimum = solve<double>(problem, "isfbem", 300).least();
    QVERIFY(solve<double>(problem, "pidsplit:gamma=1e5,adaptive=yes", 600).least() <
            optimum * 1.001);
    QVERIFY(solve<double>(problem, "pidsplit:gamma=1e5", 600).least() > optimum * 1.001);
  }

  void anIterationAllocatesNothing() {
    for (const auto& words : typicalModels) {
      const Case problem = smallCase(typical(words), {19, 13});
      std::vector<std::string> methods = suitedMethods(problem.model);
      methods.front() = "gp:steplength=ritz";
      for (const std::string& method : methods) {
        Deblurring<float> deblurring(problem.data, problem.psf, problem.model);
        const auto solver =
            makeSolver(deblurring.problem(), toMethod(Choice::parse(method, methodCatalogue())),
                       deblurring.unknownFrom(problem.data));
        const long before = allocations;
        if (before == 0) QSKIP("The sanitizer has its own allocator.");
        drive(*solver, {.iterations = 10});
        QVERIFY2(allocations == before, method.c_str());
      }
    }
  }

  void aStopEndsTheStepAndKeepsTheIterate() {
    const Case problem = smallCase(typical(typicalModels[1]));
    Deblurring<double> deblurring(problem.data, problem.psf, problem.model);
    const auto solver =
        makeSolver(deblurring.problem(), toMethod(Choice::parse("isfbem", methodCatalogue())),
                   deblurring.unknownFrom(problem.data));
    std::stop_source source;
    source.request_stop();
    QCOMPARE(solver->step(source.get_token()), StepStatus::interrupted);
    QVERIFY(solver->current().x == problem.data);
  }

  void aRefusalNamesTheReasonAndWhatSuits() {
    try {
      requireSuitable(Choice::parse("richardson-lucy", methodCatalogue()),
                      typical(typicalModels[3]));
      QFAIL("It was not refused.");
    } catch (const InputError& error) {
      QVERIFY(QString(error.what()).contains("needs Poisson noise"));
      QVERIFY(QString(error.what()).contains("wiener"));
      QVERIFY(!QString(error.what()).contains("sfbem"));
    }
  }
};

PROXLENS_SUITE(MethodsTest)
#include "methods_test.moc"
