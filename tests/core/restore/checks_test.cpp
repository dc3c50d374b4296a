// The checks of a result, and the plans that follow one that fails.
#include <algorithm>

#include "core/base/random.h"
#include "core/check/examination.h"
#include "core/metrics/quality.h"
#include "core/psf/catalogue.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/choose/search.h"
#include "core/restore/restore.h"
#include "tests/support/frames.h"
#include "tests/support/photographs.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

Image blurredCells(std::uint64_t seed) {
  return wholeFrame(
      exposed(blurredBy(cells({128, 128}, 2000, seed), "gaussian:sigma=2"), 5, 100, seed));
}

QStringList failed(const std::vector<Check>& checks) {
  QStringList kinds;
  for (const Check& check : checks) {
    if (!check.passed()) kinds << QString::fromStdString(check.kind);
  }
  return kinds;
}

bool warnsOf(const Result& result, const std::string& words) {
  return std::ranges::any_of(result.report.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

struct RestartCounter final : Observer {
  void restarted() override { ++count; }
  int count = 0;
};

}  // namespace

class ChecksTest : public QObject {
  Q_OBJECT

 private slots:
  void aRightPsfPassesEveryCheck_data() {
    QTest::addColumn<Image>("picture");
    QTest::addColumn<QString>("psf");
    QTest::newRow("cells") << blurredCells(1) << "gaussian:sigma=2";
    QTest::newRow("stars") << fitsFrame(
                                  exposed(blurredBy(SkyScene(2).light, "moffat:fwhm=4"), 200, 0, 3))
                           << "moffat:fwhm=4";
    Array<double> bars(Shape{128, 128}), few = blurredBy(SkyScene(2).light, "moffat:fwhm=4");
    Random random(6);
    for (Index i = 0; i < bars.size(); ++i) bars[i] = i % 128 / 4 % 2 == 0 ? 2000 : 20000;
    for (double& value : few) value = random.poisson(value / 300 + 0.02);
    QTest::newRow("bars") << wholeFrame(exposed(blurredBy(bars, "gaussian:sigma=1.5"), 0, 0, 7))
                          << "gaussian:sigma=1.5";
    QTest::newRow("few photons") << wholeFrame(few) << "moffat:fwhm=4";
    QTest::newRow("stack") << wholeFrame(exposed(blurredBy(cells({64, 64, 16}, 2000, 4),
                                                           "gaussian:sigma=1.5,sigma-z=1.5"),
                                                 5, 100, 5))
                           << "gaussian:sigma=1.5,sigma-z=1.5";
    QTest::newRow("photograph") << photographed(sharpPhotograph(160),
                                                makePsf(parsePsf("disk:radius=3")))
                                << "disk:radius=3";
  }

  void aRightPsfPassesEveryCheck() {
    QFETCH(const Image, picture);
    QFETCH(const QString, psf);
    const Report report = restore(picture, recipeOf("--psf " + psf.toStdString())).report;
    QCOMPARE(report.checks.size(), 7U);
    QCOMPARE(failed(report.checks), QStringList());
    QVERIFY(report.rejected.empty());
  }

  void aFullWidthGivenAsSigmaIsCarriedOutAndNamed() {
    for (const std::uint64_t seed : {1, 2, 3}) {
      const Image data = blurredCells(seed);
      const Result result = restore(data, recipeOf("--psf gaussian:sigma=4.7"));
      QCOMPARE(result.recipe.channels[0].psf.number("sigma"), 4.7);
      QVERIFY(result.image.pixels != data.pixels && result.report.rejected.empty());
      QVERIFY(warnsOf(result, "FWHM as σ"));
    }
  }

  void starsOfFewPhotonsGiveThePsf() {
    Array<double> light(Shape{128, 128});
    for (Index i = 0; i < 16; ++i)
      light(16 + i % 4 * 32, 16 + i / 4 * 32) = 200.0 + 20.0 * static_cast<double>(i);
    light = blurredBy(light, "moffat:fwhm=4");
    Random random(1);
    for (double& value : light) value = random.poisson(value + 0.02);
    const Result result = restore(fitsFrame(light), recipeOf("--psf auto"));
    QCOMPARE(result.recipe.channels[0].psf.name(), "stars");
  }

  void aSharpPictureUnderAWidePsfFails() {
    const Image data = blurredBlocks({96, 96}, "none", "gaussian:sigma=1.5").data;
    for (const char* options : {"--psf disk:radius=6", "--psf gaussian:sigma=3"})
      QVERIFY2(failed(restore(data, recipeOf(options)).report.checks).contains("sharpness"),
               options);
  }

  void eachCheckFailsOnItsOwnFault_data() {
    QTest::addColumn<QString>("check");
    QTest::addColumn<QString>("options");
    QTest::newRow("sharpness") << "sharpness"
                               << "--psf gaussian:sigma=7";
    for (const char* check : {"fit", "held_out", "sources"})
      QTest::newRow(check) << check
                           << "--psf moffat:fwhm=4 --noise gaussian --prior "
                              "hs:weight=3000,delta=30 --iterations 150";
    QTest::newRow("noise")
        << "noise"
        << "--psf moffat:fwhm=4 --noise gaussian --constraint none --method wiener "
           "--prior tikhonov:weight=1e-9";
    QTest::newRow("flux") << "flux"
                          << "--psf moffat:fwhm=4 --constraint box:min=400";
  }

  void eachCheckFailsOnItsOwnFault() {
    QFETCH(const QString, check);
    QFETCH(const QString, options);
    const Image data = fitsFrame(exposed(blurredBy(SkyScene(2).light, "moffat:fwhm=4"), 200, 0, 3));
    const Result result = restore(data, recipeOf(options.toStdString()));
    QVERIFY2(failed(result.report.checks).contains(check),
             qPrintable(failed(result.report.checks).join(' ')));
    QVERIFY(!result.report.warnings.empty());
  }

  void aKernelOffItsCentreMovesThePicture() {
    const Image data = blurredCells(1);
    const Array<double> kernel = makePsf(parsePsf("gaussian:sigma=2,size=31"));
    Array<double> moved(kernel.shape());
    std::copy(kernel.begin(), kernel.end() - 7, moved.begin() + 7);
    Observer nobody;
    const Result result = restore({.data = &data, .psf = moved}, recipeOf("--psf box"), nobody);
    const auto position = std::ranges::find(result.report.checks, checks::position, &Check::kind);
    QVERIFY(std::abs(position->value - 7) < 0.1 && !position->passed());
  }

  void aFailedEstimateLeavesEveryBitAndSaysWhy() {
    Image data = starsBesideSharpBars({240, 160});
    data.type = SampleType::float64;
    for (double& value : data.pixels) value = value / 3 - 40;
    RestartCounter restarts;
    const Result result = restore({.data = &data}, recipeOf("--psf stars"), restarts);
    QCOMPARE(result.image.pixels, data.pixels);
    QCOMPARE(restarts.count, 1);
    QVERIFY(failed(result.report.rejected).contains("sharpness") && result.report.checks.empty());
    QVERIFY(warnsOf(result, "left as it was") && warnsOf(result, "--psf"));
    QVERIFY(result.report.stars.empty());

    // Its recipe replays, and does not give up on another picture.
    const Recipe saved = recipeFromJson(toJson(result.recipe));
    QCOMPARE(restore(data, saved).image.pixels, data.pixels);
    const Image sky = fitsFrame(exposed(blurredBy(SkyScene(2).light, "moffat:fwhm=4"), 200, 0, 3));
    QCOMPARE(restore(sky, saved).recipe.channels[0].psf.name(), "stars");
  }

  void aSharpPictureIsNotSmoothedByAFittedBlur() {
    Array<double> light(Shape{160, 160});
    Random random(1);
    // A rough surface, with detail at every scale down to the pixel.
    for (const char* scale : {"gaussian:sigma=4", "gaussian:sigma=2", "gaussian:sigma=1", "none"}) {
      Array<double> layer(light.shape());
      for (double& value : layer) value = 2000 + 200 * random.normal();
      layer = blurredBy(layer, scale);
      for (Index i = 0; i < light.size(); ++i) light[i] += layer[i];
    }
    const Image data = fitsFrame(exposed(light, 0, 0, 2));
    const Result result = restore(data, recipeOf("--psf seeing"));
    QCOMPARE(result.image.pixels, data.pixels);
    QCOMPARE(failed(result.report.rejected), QStringList{"width"});
  }

  void onlyTheChannelThatFailsIsLeft() {
    Image data = starsBesideSharpBars({240, 160});
    const Array<double> mixed = data.pixels;
    data.pixels = Array<double>(mixed.shape().withChannels(2));
    for (Index y = 0; y < 160; ++y) {
      for (const Index left : {0, 120}) std::copy_n(mixed.row(y), 120, data.pixels.row(y) + left);
    }
    std::ranges::copy(mixed, data.pixels.row(0, 0, 1));
    const Result result = restore(data, recipeOf("--psf stars"));
    QCOMPARE(channelsOf(result.image.pixels, 1), mixed);
    QCOMPARE_GT(result.image.pixels(50, 50), 2 * data.pixels(50, 50));
    QCOMPARE(result.report.rejected.at(0).channel, 1);
    QCOMPARE(failed(result.report.checks), QStringList());
  }

  void aRegionIsJudgedByItself() {
    const Image data = starsBesideSharpBars({240, 160});
    const Result result = restore(data, recipeOf("--psf stars --region 0,0,104,160"));
    QVERIFY(result.report.rejected.empty());
    QCOMPARE_GT(result.image.pixels(50, 50), 2 * data.pixels(50, 50));
  }

  void theNextCandidateFollowsOneThatFails() {
    const Image truth = sharpPhotograph(160);
    const Image data = photographed(truth, makePsf(parsePsf("disk:radius=3")));
    const Recipe request = recipeOf("--psf auto");
    const auto disc = [](int number, const char* psf) {
      return Candidate{number, parsePsf(psf), Light::linear, makePsf(parsePsf(psf)), {3, 0.9}};
    };
    const Verdict verdict{Verdict::Finding::blurred,
                          {disc(2, "disk:radius=12"), disc(3, "disk:radius=3"), disc(1, "none")},
                          0.9};
    ChosenBlur first = blurOfCandidate(verdict.chosen(), request);
    first.report.verdict = verdict;
    Observer nobody;
    const Result result = restore({.data = &data, .blur = &first}, request, nobody);
    QCOMPARE(result.recipe.channels[0].psf.number("radius"), 3);
    QCOMPARE(result.report.verdict.value().chosen().number, 3);
    QCOMPARE_GT(psnr(result.image.pixels, truth.pixels, 255),
                psnr(data.pixels, truth.pixels, 255) + 2);
  }

  void starsThatComeOutWiderGetASmallerWeight() {
    Array<double> light = plus(blurredBy(SkyScene(1).light, "moffat:fwhm=4"), 800);
    constexpr double gains[] = {0.5, 1, 0.35};
    for (Index i = 0; i < light.size(); ++i) light[i] *= gains[i % 2 + i / light.shape().width % 2];
    const Result result =
        restore(wholeFrame(exposed(light, 0, 200, 2)), recipeOf("--psf stars --mosaic RGGB"));
    const auto narrower = [](const UsedStar& star) { return star.widthAfter < star.widthBefore; };
    QCOMPARE_GT(2 * std::ranges::count_if(result.report.stars, narrower),
                std::ssize(result.report.stars));
    QCOMPARE(failed(result.report.rejected), QStringList{"held_out"});
  }

  void aPatternOfNoiseGetsAGreaterWeight() {
    Image data = photographed(sharpPhotograph(160), makePsf(parsePsf("gaussian:sigma=1.5")));
    Random random(1);
    for (Index y = 0; y < 160; ++y) {
      const double stripe = std::round(3 * random.normal());
      for (Index x = 0; x < 160; ++x)
        data.pixels(x, y) = std::clamp(data.pixels(x, y) + stripe, 0.0, 255.0);
    }
    const Result unchecked = restore(data, recipeOf("--psf gaussian:sigma=1.5 --stop-at 100000"));
    const Result result = restore(data, recipeOf("--psf gaussian:sigma=1.5"));
    QVERIFY(unchecked.report.checks.empty());
    QVERIFY(failed(result.report.rejected).contains("noise"));
    const Array<double> truth = sharpPhotograph(160).pixels;
    QCOMPARE_GT(psnr(result.image.pixels, truth, 255),
                psnr(unchecked.image.pixels, truth, 255) + 1);
    QCOMPARE(restore(data, result.recipe).image.pixels, result.image.pixels);
    QCOMPARE(reopened(result.recipe).channels[0].prior, Recipe().channels[0].prior);
  }
};

PROXLENS_SUITE(ChecksTest)
#include "checks_test.moc"
