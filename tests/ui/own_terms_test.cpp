// A prior and a noise model that nothing but this file names.
#include <QComboBox>

#include "core/array/vector_math.h"
#include "core/base/platform.h"
#include "core/model/catalogue.h"
#include "core/model/kernels/proximal_terms.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/recipe/recipe_json.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/tiles/memory_need.h"
#include "core/workflow/tiles/restore_file.h"
#include "core/workflow/tiles/tile_plan.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/checks.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// (ρk/2)‖x‖² by its proximal step, so that tikhonov:order=0 can check it.
template <class T>
class RidgeTerm final : public BoundedTerm<T> {
 public:
  RidgeTerm(const Bounds& bounds, double weight) : BoundedTerm<T>(bounds), weight_(weight) {}

  double value(const Array<T>& x) override { return weight_ / 2 * dot(x, x); }

  StepResult step(const StepRequest<T>& request, Array<T>& result) override {
    const double shrink = 1 / (1 + request.steplength * weight_);
    combine(shrink, request.origin, -shrink * request.steplength, request.gradient, result);
    this->project(result);
    StepResult measured = measureStep(request, result);
    measured.value = value(result);
    return measured;
  }

 private:
  double weight_;
};

PriorKind ridgePrior() {
  const Parameter stiffness{
      .key = "stiffness", .label = "Stiffness", .defaultValue = "1", .maximum = 10};
  return {.entry = {"ridge",
                    "Ridge",
                    "Pulls every pixel towards zero.",
                    {weightParameter(), stiffness}},
          .formula =
              [](const Choice& choice) {
                return "· " + numberOrSymbol(choice, "stiffness", "k") + " ridge(x)";
              },
          .form = ProximalForm(
              []<class T>(const Prior& prior, const Grid&, const Constraint& constraint) {
                return std::make_unique<RidgeTerm<T>>(boundsOf(constraint),
                                                      prior.weight * prior.number("stiffness"));
              }),
          .degree = 2,
          .derivativeOrder = [](const Prior&) { return 0; },
          .reach = 40,
          .arraysPerAxis = 3,
          .period = [](const Prior&) { return Index{5}; }};
}

// Σ √(r² + s²), which is nearly Σ|r|.
template <class T>
class AbsoluteLikelihood final : public Likelihood<T> {
 public:
  explicit AbsoluteLikelihood(double spread) : spread_(spread) {}

  double evaluate(const Observation<T>& seen, const T* blurred, T* derivative,
                  bool) const override {
    double sum = 0;
    for (Index i = 0; i < seen.size; ++i) {
      const double residual = std::isnan(seen.data[i]) ? 0 : blurred[i] - seen.data[i];
      sum += std::hypot(residual, spread_);
      if (derivative != nullptr)
        derivative[i] = static_cast<T>(residual / std::hypot(residual, spread_));
    }
    return sum;
  }
  SplitForm splitForm() const override { return SplitForm::adjointOfOnes; }
  double typicalPositivePart(const Observation<T>&) const override { return 1; }
  double sensitivity(const Observation<T>& seen, double) const override {
    return seen.scale * std::sqrt(seen.size);
  }

 private:
  double spread_;
};

NoiseKind laplaceNoise() {
  return {.entry = {"laplace",
                    "Laplace",
                    "Noise with long tails.",
                    {levelParameter("spread", "Spread", "s", "auto", 0, "Its scale.")}},
          .formula = [](const std::string& prediction) { return "Σ |" + prediction + " − z|"; },
          .form = LikelihoodForm([]<class T>(const Noise& noise, const LikelihoodData&) {
            return std::make_unique<AbsoluteLikelihood<T>>(noise.value("spread"));
          }),
          .offers = {Capability::convex},
          .scaling = NoiseKind::Scaling::other,
          .arrays = 0,
          .variance = [](const Noise& noise) -> VarianceCurve {
            return [spread = noise.value("spread")](double) { return 2 * spread * spread; };
          },
          .draw =
              [](const Noise& noise, double mean, Random& random) {
                const double up = std::log(random.uniform());
                return mean + noise.value("spread") * (up - std::log(random.uniform()));
              },
          .fit =
              [](const Choice&, NoiseEvidence& evidence) {
                return Noise().set("spread", evidence.deviation() / std::sqrt(2));
              },
          .weightFactor = [](const Noise& noise, double) { return noise.value("spread"); },
          .discrepancy = [](const Noise& noise,
                            double twiceMean) { return twiceMean / (3 * noise.value("spread")); }};
}

const std::string givenBlur = "--psf gaussian:sigma=1.5 --noise gaussian:sigma=1 ";
const std::string ridge = "--prior ridge:weight=0.01,stiffness=2 ";

}  // namespace

class OwnTermsTest : public QObject {
  Q_OBJECT

 private slots:
  void initTestCase() {
    priors().add(ridgePrior());
    noises().add(laplaceNoise());
  }

  void thePriorIsSolvedByItsProximalStep() {
    const std::string exact = "--precision double --tolerance 0 --iterations 1500 ";
    const Result own = restore(softBlocks(), recipeOf(givenBlur + exact + ridge));
    const Result known =
        restore(softBlocks(), recipeOf(givenBlur + exact + "--prior tikhonov:weight=0.02,order=0"));
    QCOMPARE(own.recipe.method.name(), "fista");
    QVERIFY(greatestDifference(own.image.pixels, known.image.pixels) < 1e-2);
    // Single precision solves in other units, which the prior's degree must undo.
    const Result single = restore(softBlocks(), recipeOf(givenBlur + ridge + "--tolerance 0"));
    QVERIFY(std::abs(single.total.objective / known.total.objective - 1) < 1e-4);
  }

  void methodsAreRefusedForWhatItLacks() {
    VERIFY_REFUSED(restore(softBlocks(), recipeOf(givenBlur + ridge + "--method scaled-lbfgs")),
                   "needs a smooth prior");
    VERIFY_REFUSED(restore(softBlocks(), recipeOf(givenBlur + ridge + "--method sgp")),
                   "in a metric");
    VERIFY_REFUSED(restore(softBlocks(), recipeOf(givenBlur + ridge + "--constraint flux")),
                   "the prior ridge");
    VERIFY_REFUSED(restore(softBlocks(), recipeOf(givenBlur + "--prior hs --method landweber")),
                   "ridge");
  }

  void itsWeightIsChosenAndItsRecipeReadsBack() {
    const Result result = restore(softBlocks(), recipeOf(givenBlur + "--prior ridge:stiffness=2"));
    QVERIFY(result.recipe.channels[0].prior.number("weight") > 0);
    QCOMPARE(result.recipe.channels[0].prior.number("stiffness"), 2);
    QVERIFY(findDecision(result.report.decisions, "prior.weight") != nullptr);
    QVERIFY(restore(softBlocks(), recipeFromJson(toJson(result.recipe))).image == result.image);
  }

  void tilesAllowForIt() {
    const Shape frame{900, 700};
    const Array<double> point(Shape{1}, 1);
    const Recipe recipe = recipeOf(givenBlur + ridge + "--iterations 30 --tolerance 0");
    QVERIFY(bytesToSolve(frame, {1}, recipe) >
            bytesToSolve(frame, {1}, recipeOf(givenBlur + "--prior tv")));
    TilePlan plan(frame, point, recipe);
    QVERIFY(plan.fit(bytesToSolve(frame, {1}, recipe) / 5));
    const Tile last = plan.tile(plan.count() - 1);
    QCOMPARE(last.solved().x % 5, 0);
    QVERIFY(plan.tile(0).solved().width - plan.tile(0).kept().width >= 30);

    const CliDriver files;
    const Image data = softBlocks(frame);
    files.save("in.tif", data.pixels);
    const FileJob job{.input = files.path("in.tif").toStdString(),
                      .output = files.path("out.tif").toStdString(),
                      .memory = platform::peakMemory() + (30 << 20)};
    Observer nobody;
    QVERIFY(restoreFile(job, recipe, nobody).tiles > 1);
    QVERIFY(greatestDifference(files.load("out.tif").pixels, restore(data, recipe).image.pixels) <
            1);
  }

  void theNoiseIsSimulatedFittedAndSolved() {
    const Simulated scene = blurredBlocks({96, 80}, "gaussian:sigma=1.5", "laplace:spread=2");
    const Result result = restore(scene.data, recipeOf("--psf gaussian:sigma=1.5 --noise laplace"));
    QVERIFY(std::abs(*result.recipe.channels[0].noise.number("spread") - 2) < 0.3);
    QVERIFY(psnr(result.image.pixels, scene.truth.pixels, 255) >
            psnr(scene.data.pixels, scene.truth.pixels, 255) + 2);
    VERIFY_REFUSED(restore(scene.data, recipeOf("--psf box --noise laplace --method landweber")),
                   "Gaussian noise");
  }

  void theWindowOffersBoth() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.choose("noise/entries", "laplace");
    driver.choose("prior/entries", "ridge");
    driver.type("prior/stiffness/number", "3");
    driver.waitUntilIdle();
    const QString formula = driver.text("formula").remove(QRegularExpression("<.*?>"));
    QVERIFY2(formula.contains("Σ |Hx − z|") && formula.contains("· 3 ridge(x)"),
             qPrintable(formula));
    QCOMPARE(driver.warning(), "");
    QCOMPARE(driver.session().runs().selected()->result->recipe.channels[0].prior.name(), "ridge");
    QVERIFY_THROWS_EXCEPTION(std::runtime_error, driver.choose("method/entries", "scaled-lbfgs"));
  }
};

PROXLENS_SUITE(OwnTermsTest)
#include "own_terms_test.moc"
