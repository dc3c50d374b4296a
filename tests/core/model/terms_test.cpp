#include <QTest>

#include "core/array/vector_math.h"
#include "core/model/catalogue.h"
#include "core/model/deblurring.h"
#include "core/operators/differences.h"
#include "core/solvers/catalogue.h"
#include "tests/support/checks.h"
#include "tests/support/every_choice.h"
#include "tests/support/solving.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// g(x) + ‖x − v‖²_{1/S} / (2α), up to a constant.
double stepObjective(ProximalTerm<double>& term, const StepRequest<double>& request,
                     const Array<double>& x) {
  double sum = term.value(x);
  for (Index i = 0; i < x.size(); ++i) {
    const double move = x[i] - request.origin[i];
    const double scale = request.metric != nullptr ? (*request.metric)[i] : 1;
    sum += move * request.gradient[i] + move * move / (2 * request.steplength * scale);
  }
  return sum;
}

}  // namespace

class TermsTest : public QObject {
  Q_OBJECT

 private slots:
  void differencesHaveTheirAdjoint() {
    forEachVectorTarget([] {
      Random random(1);
      for (int trial = 0; trial < 60; ++trial) {
        const Grid grid{randomShape(random), trial % 2 == 0, 0.4};
        if (grid.shape.voxels() == 1) continue;
        Differences<double> differences(grid);
        QVERIFY2(adjointError(differences, random) < 1e-13, describe(grid.shape).c_str());
      }
    });
  }

  void everySmoothTermHasItsGradient() {
    forEachVectorTarget([] {
      Random random(2);
      const std::map<std::string, double> levels{
          {"background", 1}, {"gain", 2},     {"read", 2}, {"gamma", 3},
          {"distrust", 0.2}, {"growth", 0.5}, {"grey", 10}};
      for (const std::string& noise : everyEntry(noiseCatalogue(), levels)) {
        for (const std::string& prior :
             everyVariant(priorCatalogue(), {{"weight", 2}, {"delta", 0.5}})) {
          if (!toPrior(Choice::parse(prior, priorCatalogue())).smooth()) continue;
          for (const std::string& boundary : everyEntry(boundaryCatalogue())) {
            Model model = modelOf(noise, prior, "nonnegative", boundary);
            model.depthScale = 0.4;
            model.saturation = 18;
            Array<double> data = randomArray(randomShape(random), random, 1, 20);
            data[0] = 5;
            if (data.size() > 3) data[3] = NAN;
            const Array<double> psf =
                randomArray({3, 2, data.shape().axes() - 1}, random, 0.05, 0.2);
            Deblurring<double> deblurring(data, psf, model);
            SmoothTerm<double>& term = *deblurring.problem().smooth;
            const double error =
                gradientError(term, randomArray(term.shape(), random, 5, 25), random);
            QVERIFY2(error < 1e-4,
                     qPrintable(QString("%1 %2 %3: %4")
                                    .arg(noise.c_str(), prior.c_str(), boundary.c_str())
                                    .arg(error)));
          }
        }
      }
    });
  }

  void theSharedPassGivesTheSameValueAndAPositiveSplit() {
    Random random(3);
    for (const std::string& prior : everyEntry(priorCatalogue(), {{"weight", 2}, {"delta", 0.5}})) {
      // Large enough for several blocks of rows.
      const Array<double> data = randomArray({150, 90, 5, 2}, random, 1, 20);
      Deblurring<double> deblurring(data, Array<double>(Shape{3, 3}, 1.0 / 9),
                                    modelOf("poisson", prior, "nonnegative", "periodic"));
      SmoothTerm<double>& term = *deblurring.problem().smooth;
      Point<double> point{data, data};
      term.transform(point);
      term.evaluate(point);
      const double alone = point.smooth();
      Array<double> gradient(data.shape());
      Array<double> positive(data.shape());
      term.evaluateWithGradient(point, gradient, &positive);
      QVERIFY(std::abs(point.smooth() / alone - 1) < 1e-13);
      QVERIFY(*std::min_element(positive.begin(), positive.end()) > 0);
      QVERIFY(gradientError(term, data, random) < 1e-4);
    }
  }

  // The step's objective is convex, so it is least where no feasible move lowers it.
  void everyProximalStepIsOptimal() {
    Random random(4);
    for (const std::string& prior : everyVariant(priorCatalogue(), {{"weight", 0.3}})) {
      for (const std::string& constraint :
           everyEntry(constraintCatalogue(), {{"min", -0.2}, {"max", 0.5}, {"total", 3}})) {
        const Model outline = modelOf("gaussian", prior, constraint, "open");
        if (!outline.prior.offers(Capability::addsNoCurvature) ||
            unsuitable(Choice(methodCatalogue().at("auto")), outline))
          continue;
        for (int trial = 0; trial < 4; ++trial) {
          Model model =
              modelOf("gaussian", prior, constraint, trial % 2 == 0 ? "reflective" : "periodic");
          model.depthScale = 0.5;
          const Shape shape = trial < 2 ? Shape{19, 5, 1, 1 + trial} : Shape{5, 3, 4, trial - 1};
          const auto term = makeProximalTerm<double>(shape, model);
          Array<double> origin = randomArray(shape, random);
          term->project(origin);
          const Array<double> gradient = randomArray(shape, random);
          const Array<double> metric = randomArray(shape, random, 0.2, 3);
          const StepRequest<double> request{
              origin,
              gradient,
              !model.prior.offers(Capability::anyMetric) || trial == 0 ? nullptr : &metric,
              0.7,
              {.gap = 1e-9, .iterations = 100000, .stepPerPixel = trial != 1}};
          Array<double> result(shape);
          const StepResult step = term->step(request, result);
          const std::string name = std::string(prior).append(" ").append(constraint);
          const double least = stepObjective(*term, request, result);
          QVERIFY2(std::abs(step.model(0.7, 0) - least) < 1e-9, name.c_str());
          Array<double> other = result;
          term->project(other);
          QVERIFY2(greatestDifference(other, result) < 1e-12, name.c_str());
          for (Index move = 0; move < 2 * shape.size(); ++move) {
            other = result;
            other[move / 2] += move % 2 == 0 ? 1e-3 : -1e-3;
            term->project(other);
            QVERIFY2(stepObjective(*term, request, other) > least - 2e-9, name.c_str());
          }
        }
      }
    }
  }

  void theFusedPassAgreesWithPlainTotalVariationOnEveryTarget() {
    Random random(5);
    const Shape shape{203, 170, 2, 2};
    const Array<double> origin = randomArray(shape, random, 0, 1);
    const Array<double> gradient = randomArray(shape, random);
    Array<double> first;
    forEachVectorTarget([&] {
      const auto term = makeProximalTerm<double>(
          shape, modelOf("gaussian", "tv:weight=0.1", "nonnegative", "open"));
      Array<double> result(shape);
      const StepResult step =
          term->step({origin, gradient, nullptr, 0.5, {.iterations = 5}}, result);
      QCOMPARE(step.innerIterations, 5);
      QVERIFY(std::abs(step.value / term->value(result) - 1) < 1e-12);
      if (first.empty()) first = result;
      QVERIFY(greatestDifference(first, result) < 1e-12);
    });
  }

  void fluxIsKeptInTheFrameUnderTheOpenBoundary() {
    Random random(6);
    const Case problem{
        randomArray({12, 9}, random, 10, 50), Array<double>(Shape{3, 3}, 1.0 / 9),
        modelOf("poisson:gain=2,offset=4", "hs:weight=0.01,delta=1", "flux", "open")};
    const Array<double> ones(problem.data.shape(), 1);
    const Solved solved = solve<float>(problem, "auto", 30);
    QVERIFY(std::abs(dot(solved.picture, ones) / dot(problem.data, ones) - 1) < 1e-5);
  }

  void choicesSpellOutTheirNumbers() {
    for (const std::string& text :
         everyVariant(noiseCatalogue(), {{"gain", 2}, {"offset", 3}, {"background", 5}})) {
      QCOMPARE(toChoice(toNoise(Choice::parse(text, noiseCatalogue()))).toString(), text);
    }
    for (const std::string& text : everyVariant(priorCatalogue(), {{"weight", 2}, {"levels", 2}})) {
      QCOMPARE(toChoice(toPrior(Choice::parse(text, priorCatalogue()))).toString(), text);
    }
    std::vector<std::string> constraints =
        everyEntry(constraintCatalogue(), {{"min", -1}, {"max", 3}});
    constraints.emplace_back("box:min=none,max=3");
    for (const std::string& text : constraints) {
      QCOMPARE(toChoice(toConstraint(Choice::parse(text, constraintCatalogue()))).toString(), text);
    }
    for (const std::string& text : everyEntry(boundaryCatalogue())) {
      QCOMPARE(toChoice(toBoundary(Choice::parse(text, boundaryCatalogue()))).toString(), text);
    }
  }
};

PROXLENS_SUITE(TermsTest)
#include "terms_test.moc"
