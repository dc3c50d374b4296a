#include <QTest>
#include <cmath>

#include "core/array/parallel.h"
#include "core/blind/judge/judge.h"
#include "core/blind/search/light_streaks.h"
#include "core/blind/varying/variation.h"
#include "core/psf/catalogue.h"
#include "core/psf/shapes.h"
#include "core/restore/restore.h"
#include "tests/support/checks.h"
#include "tests/support/photographs.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;
using Finding = Verdict::Finding;

namespace {

Result automatically(const Image& picture, const std::string& more = "") {
  return restore(picture, recipeOf("--psf auto " + more));
}

Finding findingOf(const Result& result) {
  if (!result.report.verdict) throw std::runtime_error("No verdict was given.");
  return result.report.verdict->finding;
}

double gain(const Result& result, const Image& data, const Image& truth) {
  return shiftedPsnr(result.image.pixels, truth.pixels) - shiftedPsnr(data.pixels, truth.pixels);
}

double likenessTo(const Array<double>& found, const Array<double>& truth) {
  return likeness(kernelFrom(found), kernelFrom(truth));
}

Image nightScene() {
  Image scene = sharpPhotograph(256);
  for (double& value : scene.pixels) value *= 0.55;
  for (Index lamp = 0; lamp < 5; ++lamp) {
    const Index x = 36 + 45 * lamp;
    const Index y = 40 + lamp * 83 % 180;
    scene.pixels(x, y) = scene.pixels(x + 1, y) = scene.pixels(x, y + 1) = 900 + 100 * lamp;
  }
  return scene;
}

}  // namespace

class BlindTest : public QObject {
  Q_OBJECT

 private slots:
  void likenessIgnoresAShiftButNotAHalfTurn() {
    const Kernel kernel = kernelFrom(hookedShake());
    QVERIFY(likeness(kernel, trimmed(kernel)) > 0.999);
    QVERIFY(likeness(kernel, zoomed(zoomed(kernel, 2), 0.5)) > 0.95);
    Kernel turned = kernel;
    std::ranges::reverse(turned);
    QVERIFY(likeness(kernel, turned) < 0.8);
  }

  void aShakeIsFoundInLinearLightAndUndone() {
    const Image truth = sharpPhotograph(256);
    const Image data = photographed(truth, hookedShake());
    const Result result = automatically(data);
    QCOMPARE(findingOf(result), Finding::blurred);
    QVERIFY(likenessTo(result.psf.kernels(), hookedShake()) > 0.93);
    QVERIFY(result.recipe.linearLight);
    QCOMPARE(result.recipe.channels[0].noise.name(), "camera");
    QVERIFY(gain(result, data, truth) > 4);
    QVERIFY(result.report.warnings.empty());

    // The resolved recipe names the candidate, and gives the same pixels on any number of threads.
    Result again;
    runOnOneThread([&] { again = restore(data, result.recipe); });
    QCOMPARE(again.image.pixels, result.image.pixels);
  }

  void aConfinedKernelMovesRatherThanLosesLight() {
    Kernel kernel(Shape{9, 9});
    kernel(4, 4) = 0.9F;
    kernel(8, 4) = 0.1F;
    const Kernel moved = confined(kernel, 5);
    QCOMPARE(sideOf(moved), 5);
    QCOMPARE(moved(0, 2), 0.9F);
    QCOMPARE(moved(4, 2), 0.1F);
    QCOMPARE(confined(kernel, 3)(1, 1), 1.0F);
    QCOMPARE(confined(kernel, 11), kernel);
  }

  void aShakeIsFoundWithinASizeThatHoldsIt() {
    const Image truth = sharpPhotograph(256);
    const Image data = photographed(truth, hookedShake());
    const Index size = sideOf(trimmed(kernelFrom(hookedShake())));
    const Result result = restore(data, recipeOf("--psf blind:size=" + std::to_string(size)));
    QCOMPARE(findingOf(result), Finding::blurred);
    QCOMPARE_LE(result.psf.shape().width, size);
    QCOMPARE_GT(likenessTo(result.psf.kernels(), hookedShake()), 0.93);
    QCOMPARE_GT(gain(result, data, truth), 4);
  }

  void noCandidateExceedsTheSize() {
    const Image data = photographed(sharpPhotograph(128), hookedShake());
    const Scene scene({data.pixels, 245, [](double value) { return std::pow(value, 2.2); }});
    for (const Index size : {3, 10}) {
      Rivals rivals = gatherRivals(scene, {}, {size});
      judge(rivals, scene, {});
      addVaryingRivals(rivals, scene, {.grid = Shape{3, 3}}, {});
      const std::vector<Candidate> all = verdictOn(rivals, {}).candidates;
      QVERIFY(std::ranges::any_of(all, [](const Candidate& one) { return one.blur.varies(); }));
      for (const Candidate& one : all)
        QCOMPARE_LE(std::max(one.blur.shape().width, one.blur.shape().height), size);
    }
  }

  void missedFocusIsFound() {
    const Image truth = sharpPhotograph(256);
    const Array<double> disc = makePsf(parsePsf("disk:radius=4.5"));
    const Image data = photographed(truth, disc);
    const Result result = automatically(data);
    QVERIFY(likenessTo(result.psf.kernels(), disc) > 0.95);
    QVERIFY(gain(result, data, truth) > 2);
  }

  void lampsDrawTheKernelAndDoNotMislead() {
    const Image truth = nightScene();
    const Image data = photographed(truth, hookedShake());
    const auto toLight = [](double value) { return std::pow(value, 2.2); };
    const Kernel streak =
        lightStreak(Scene({data.pixels, 245, toLight})).value_or(LightStreak{pointKernel()}).kernel;
    QVERIFY(likeness(streak, kernelFrom(hookedShake())) > 0.8);

    const Result result = automatically(data);
    QVERIFY(likenessTo(result.psf.kernels(), hookedShake()) > 0.9);
    QVERIFY(gain(result, data, truth) > 3);
  }

  void aSharpPictureComesBackAsItWas() {
    const Image sharp = sharpPhotograph(256);
    const Result result = automatically(sharp);
    QCOMPARE(findingOf(result), Finding::sharp);
    QVERIFY(greatestDifference(result.image.pixels, sharp.pixels) < 0.01);
    QCOMPARE(result.report.warnings.size(), 1U);
    QVERIFY(QString::fromStdString(result.report.warnings[0]).contains("left as it is"));
  }

  void picturesThatShowNoBlurAreLeftAlone() {
    Random random(2);
    for (const Array<double>& values :
         {Array<double>(Shape{64, 64}, 80), randomArray({96, 96}, random, 0, 255),
          randomArray({300, 5}, random, 0, 255)}) {
      const Result result = automatically({.pixels = values, .type = SampleType::uint8});
      QVERIFY(findingOf(result) != Finding::blurred);
      QVERIFY(greatestDifference(result.image.pixels, values) < 0.01);
      QCOMPARE(result.report.warnings.size(), 1U);
    }
  }

  void aCandidateCanBeNamed() {
    const Image data = photographed(sharpPhotograph(128), hookedShake());
    const Result left = restore(data, recipeOf("--psf auto:candidate=1"));
    QCOMPARE(findingOf(left), Finding::given);
    QVERIFY(greatestDifference(left.image.pixels, data.pixels) < 0.01);
    QCOMPARE(restore(data, recipeOf("--psf auto:candidate=2 --iterations 1"))
                 .recipe.channels[0]
                 .psf.name(),
             "disk");
    VERIFY_REFUSED(restore(data, recipeOf("--psf auto:candidate=30")), "no auto candidate 30");
    VERIFY_REFUSED(restore(data, recipeOf("--psf auto:light=stored --linear-light")),
                   "contradicts");
  }

  void instrumentsAreNotGuessedAt() {
    Image stack = blocks({24, 24, 6});
    stack.metadata.spacingX = stack.metadata.spacingY = 130;
    stack.metadata.spacingZ = 300;
    VERIFY_REFUSED(automatically(stack), "gibson-lanni:na=");
    stack.metadata.optics = {1.2, 1.333, {510}};
    const Choice psf = automatically(stack, "--prior none --iterations 1").recipe.channels[0].psf;
    QCOMPARE(psf.name(), "gibson-lanni");
    QCOMPARE(psf.number("wavelength"), 510);
    const auto contradicts = [&](const std::string& named) {
      const Result result = restore(stack, recipeOf("--prior none --iterations 1 --psf " + named));
      return std::ranges::any_of(result.report.warnings, [](const std::string& warning) {
        return warning.find("other optics than this PSF has: na=1.2,index=1.333.") != warning.npos;
      });
    };
    QVERIFY(contradicts("confocal:pinhole=2"));
    QVERIFY(!contradicts("confocal:pinhole=2,na=1.2,index=1.33"));

    Random random(3);
    Image emptySky{.pixels = randomArray({64, 64}, random, 100, 110)};
    emptySky.metadata.bottomUp = true;
    QCOMPARE(restore(emptySky, recipeOf("--psf auto")).image.pixels, emptySky.pixels);
    VERIFY_REFUSED(restore(emptySky, recipeOf("--psf stars")), "star");
  }
};

PROXLENS_SUITE(BlindTest)
#include "blind_test.moc"
