#include <QTest>
#include <numeric>

#include "core/base/error.h"
#include "core/base/platform.h"
#include "core/metrics/quality.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/solvers/catalogue.h"
#include "tests/support/checks.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::blurredBlocks;
using test::greatestDifference;
using test::recipeOf;

const std::string settled =
    "--psf gaussian:sigma=1.2 --noise gaussian:sigma=2 --prior hs:weight=0.3,delta=1 ";

Simulated scene(const Shape& shape = {48, 40}) {
  return blurredBlocks(shape, "gaussian:sigma=1.2", "gaussian:sigma=2");
}

Result restoreWith(const Inputs& inputs, const std::string& options) {
  Observer nobody;
  return restore(inputs, recipeOf(options), nobody);
}

// 0 flips x, 1 flips y, 2 transposes.
Array<double> moved(const Array<double>& array, int move) {
  const Index width = array.shape().width;
  const Index height = array.shape().height;
  Array<double> result(move == 2 ? Shape{height, width} : array.shape());
  for (Index y = 0; y < height; ++y) {
    for (Index x = 0; x < width; ++x) {
      (move == 2   ? result(y, x)
       : move == 1 ? result(x, height - 1 - y)
                   : result(width - 1 - x, y)) = array(x, y);
    }
  }
  return result;
}

class Recorder final : public Observer {
 public:
  void iterated(const TraceRow& row, const Iterate& iterate) override {
    part = iterate.pixels({3, 2, 0, 20, 11}, 2);
    residual = iterate.residual();
    detail = iterate.detail();
    if (row.record.iteration == stopAt) stop.request_stop();
  }
  bool wantsTrials() const override { return true; }
  bool wantsResidual() const override { return true; }

  int stopAt = -1;
  std::stop_source stop;
  Array<float> part;
  Array<float> residual;
  StepDetail detail;
};

}  // namespace

class RestoreTest : public QObject {
  Q_OBJECT

 private slots:
  void defaultsSharpenAndTheirRecipeRepeatsThem() {
    for (const char* noise : {"gaussian:sigma=2", "poisson:gain=0.1"}) {
      const Simulated s = blurredBlocks({64, 56}, "gaussian:sigma=1.5", noise);
      const Result result = restore(s.data, recipeOf("--psf gaussian:sigma=1.5"));
      QVERIFY(psnr(result.image.pixels, s.truth.pixels, 255) >
              psnr(s.data.pixels, s.truth.pixels, 255) + 2);
      const std::string saved = result.image.metadata.provenance;
      QVERIFY2(saved.find("auto") > saved.find("\"origin\""), saved.c_str());
      QVERIFY(restore(s.data, recipeFromJson(saved)).image == result.image);
    }
  }

  void everyMethodRunsWithTheRestOnAuto() {
    const Simulated s = scene({24, 20});
    for (const Entry& method : methodCatalogue().entries) {
      const Result result = restore(
          s.data,
          recipeOf("--psf box:size=3 --boundary periodic --iterations 30 --method " + method.name));
      QVERIFY2(result.total.objective < result.trace[0].record.objective, method.name.c_str());
    }
  }

  void scalingTheDataScalesTheResult() {
    for (const char* noise : {"gaussian:sigma=2", "poisson:gain=0.2"}) {
      const Image data = blurredBlocks({48, 40}, "disk:radius=2", noise).data;
      const Result plain = restore(data, recipeOf("--psf disk:radius=2 --kind other"));
      for (const double factor : {1e-9, 257.0, 3e11}) {
        Image scaled = data;
        for (double& value : scaled.pixels) value *= factor;
        Result result = restore(scaled, recipeOf("--psf disk:radius=2 --kind other"));
        for (double& value : result.image.pixels) value /= factor;
        QCOMPARE(result.recipe.channels[0].noise.name(), plain.recipe.channels[0].noise.name());
        QCOMPARE_LT(relativeError(result.image.pixels, plain.image.pixels), 1e-3);
      }
    }
  }

  // Forward differences lean to one side under hs, so flips take a prior that does not.
  void flipsAndTranspositionCommute() {
    Random random(3);
    for (const char* boundary : {"open", "reflective", "periodic", "zero"}) {
      const Image data{
          test::randomArray({random.integer(9, 30), random.integer(9, 30)}, random, 1, 99)};
      Array<double> psf = test::randomArray({5, 3}, random, 0, 1);
      const double sum = std::accumulate(psf.begin(), psf.end(), 0.0);
      for (double& value : psf) value /= sum;
      for (int move = 0; move < 3; ++move) {
        const std::string options =
            std::string("--noise poisson --precision double --method sgp ") +
            "--iterations 8 --boundary " + boundary + " --prior " +
            (move == 2 ? "hs:weight=0.1,delta=1" : "tikhonov:weight=0.01");
        const Image movedData{moved(data.pixels, move)};
        const Array<double> movedPsf = moved(psf, move);
        const Result plain = restoreWith({.data = &data, .psf = psf}, options);
        const Result other = restoreWith({.data = &movedData, .psf = movedPsf}, options);
        QCOMPARE_LT(greatestDifference(other.image.pixels, moved(plain.image.pixels, move)), 1e-6);
      }
    }
  }

  void channelsAndTimePointsAreSolvedApartWithTheirOwnPsf() {
    Image data = scene({30, 26, 1, 4}).data;
    data.timePoints = 2;
    const std::string rest =
        " --noise gaussian:sigma=2 --prior hs:weight=0.3,delta=1 --iterations 9 "
        "--boundary reflective --precision double --method fista";
    const Result whole = restore(data, recipeOf("--psf box:size=2 --psf box:size=5" + rest));
    QCOMPARE(whole.trace.back().part, 3);
    for (Index channel = 0; channel < 4; ++channel) {
      const std::string psf = channel % 2 == 0 ? "--psf box:size=2" : "--psf box:size=5";
      const Result alone = restore(Image{channelsOf(data.pixels, channel)}, recipeOf(psf + rest));
      QCOMPARE_LT(greatestDifference(channelsOf(whole.image.pixels, channel), alone.image.pixels),
                  1e-8);
    }
    QVERIFY_THROWS_EXCEPTION(InputError,
                             restore(data, recipeOf("--psf box --psf airy --psf none")));
  }

  void coloursAreOnePart() {
    Image data = scene({30, 26, 1, 3}).data;
    data.colour = true;
    const Result result = restore(data, recipeOf("--psf box:size=3 --psf box:size=3 --psf airy"));
    QCOMPARE(result.trace.back().part, 0);
    QCOMPARE(result.psf.shape().channels, 3);
    QVERIFY(restore(data, result.recipe).image == result.image);
  }

  // A grey scene has no colour, so whatever differs between its channels is a fringe.
  void coloursTogetherFringeLessThanColoursApart() {
    Image grey{Array<double>({48, 40, 1, 3})};
    for (Index c = 0; c < 3; ++c)
      std::ranges::copy(test::blocks({48, 40}).pixels, grey.pixels.row(0, 0, c));
    const ChannelRecipe spoiling = recipeOf(settled).channels[0];
    Simulation simulation;
    simulation.psfs = {spoiling.psf};
    simulation.noise = spoiling.noise;
    Image data = simulate(grey, simulation).data;
    const auto fringes = [&](bool colour) {
      data.colour = colour;
      const Array<double> result = restore(data, recipeOf("--psf gaussian:sigma=1.2")).image.pixels;
      return errorSums(channelsOf(result, 0), channelsOf(result, 2)).meanSquaredError();
    };
    QCOMPARE_LT(fringes(true), 0.7 * fringes(false));
  }

  void maskedAndMissingPixelsDoNotCount() {
    Image data = scene().data;
    Array<double> mask(data.shape());
    mask(10, 12) = mask(30, 5) = 255;
    data.pixels(10, 12) = data.pixels(30, 5) = 1e6;
    const Result masked = restoreWith({.data = &data, .mask = &mask}, settled);
    data.pixels(10, 12) = NAN;
    data.pixels(30, 5) = HUGE_VAL;
    QVERIFY(masked.image.pixels == restore(data, recipeOf(settled)).image.pixels);
    QCOMPARE_LT(finiteRange(masked.image.pixels).high, 300);
    mask.fill(1);
    QVERIFY_THROWS_EXCEPTION(InputError, restoreWith({.data = &data, .mask = &mask}, settled));
  }

  void linearLightUndoesABlurOfLight() {
    Image light = test::blocks({48, 40});
    for (double& value : light.pixels) value = value > 100 ? 0.9 : 0.01;
    Simulation blur;
    blur.psfs = {recipeOf("--psf box:size=5").channels[0].psf};
    Image data = simulate(light, blur).data;
    for (Image* image : {&light, &data}) {
      for (double& value : image->pixels) value = 1.055 * std::pow(value, 1 / 2.4) - 0.055;
    }
    const std::string options =
        "--psf box:size=5 --noise gaussian --prior hs:weight=1e-4,delta=1e-3";
    const double without = psnr(restore(data, recipeOf(options)).image.pixels, light.pixels, 1);
    const Result with = restore(data, recipeOf(options + " --linear-light"));
    QCOMPARE_GT(psnr(with.image.pixels, light.pixels, 1), without + 10);
  }

  void sliceSpacingWeakensThePriorInDepth() {
    Image data{Array<double>({6, 6, 2}, 10)};
    std::fill_n(data.pixels.row(0, 1), 36, 20);
    data.metadata.spacingX = data.metadata.spacingY = 100;
    data.metadata.spacingZ = 400;
    const Result result =
        restore(data, recipeOf("--noise gaussian:sigma=1 --prior tv:weight=1 --iterations 0"));
    QCOMPARE_LT(std::abs(result.total.objective - 36 * 10 / 4.0), 1e-3);
  }

  void observerSeesTheIterateInTheFilesUnits() {
    const Simulated s = blurredBlocks({48, 40}, "box:size=3", "poisson:gain=3,offset=100");
    Recorder recorder;
    recorder.stopAt = 6;
    const Result result = restore({&s.data, &s.truth},
                                  recipeOf("--psf box:size=3 --noise poisson:gain=3,offset=100 "
                                           "--prior hs:weight=0.1,delta=1 --method sgp"),
                                  recorder, recorder.stop.get_token());
    QCOMPARE(result.reason, StopReason::stopped);
    QCOMPARE(result.trace.size(), 7U);
    QVERIFY(recorder.part.shape() == Shape({10, 6}));
    QCOMPARE(recorder.part(4, 5), static_cast<float>(result.image.pixels(11, 12)));
    QCOMPARE(result.trace.back().psnr,
             psnr(result.image.pixels, s.truth.pixels, defaultPeak(s.truth)));
    double squares = 0;
    for (const double value : recorder.residual) squares += value * value / s.data.pixels.size();
    QCOMPARE_LT(std::abs(result.trace.back().residual / std::sqrt(squares) - 1), 1e-6);
    QVERIFY(recorder.detail.trials.back().accepted);
    QVERIFY(recorder.detail.metric.shape() == s.data.shape());
  }

  void theTraceOfADivergedRunEndsOnThePictureKept() {
    const Simulated made = scene();
    const Result result =
        restoreWith({.data = &made.data, .truth = &made.truth},
                    settled +
                        "--iterations 200 --constraint none --method "
                        "custom:metric=identity,steplength=constant,search=none,alpha=3");
    QCOMPARE(result.reason, StopReason::diverged);
    const auto objective = [](const TraceRow& row) { return row.record.objective; };
    const TraceRow best = std::ranges::min(result.trace, {}, objective);
    QCOMPARE(result.trace.back().record.objective, best.record.objective);
    QCOMPARE(result.trace.back().psnr, best.psnr);
    QVERIFY(result.trace.back().record == result.total);
    QCOMPARE(result.total.iteration, std::ssize(result.trace) - 1);
  }

  void aRunStoppedBeforeItBeganReturnsTheData() {
    const Simulated s = scene();
    Recorder recorder;
    recorder.stop.request_stop();
    const Result result =
        restore({&s.data}, recipeOf("--psf box"), recorder, recorder.stop.get_token());
    QCOMPARE(result.reason, StopReason::stopped);
    QVERIFY(result.image.pixels == s.data.pixels);
  }

  void aSecondRunIsTheSameAndMemoryLevelsOff() {
    const Image a = scene({96, 96}).data;
    const Recipe recipe = recipeOf(
        "--psf disk:radius=6 --noise gaussian:sigma=2 --prior hs:weight=1,delta=1 --iterations 3");
    const Result first = restore(a, recipe);
    Index warm = 0;
    for (int run = 0; run < 200; ++run) {
      restore(test::blocks({90 + run % 5, 80}, run), recipe);
      if (run == 40) warm = platform::residentMemory();
    }
    QVERIFY(restore(a, recipe).image == first.image);
#ifdef __SANITIZE_ADDRESS__
    QSKIP("AddressSanitizer holds freed memory back, and finds leaks by itself.");
#endif
    QCOMPARE_LT(platform::residentMemory() - warm, Index{3} << 20);
  }

  // These numbers are a promise to scripts: they hold on every platform and in every version.
  void aSeedAlwaysGivesTheSameNoise() {
    Image sharp{.pixels = Array<double>(Shape{4}), .type = SampleType::float64};
    std::ranges::copy(std::array{3, 40, 500, 6000}, sharp.pixels.begin());
    Simulation simulation;
    simulation.seed = 7;
    const auto noisy = [&](const std::string& noise) {
      simulation.noise = recipeOf("--noise " + noise).channels[0].noise;
      return simulate(sharp, simulation).data.pixels;
    };
    QVERIFY(std::ranges::equal(noisy("poisson"), std::array{4, 50, 515, 6021}));
    QCOMPARE_LT(std::abs(noisy("gaussian:sigma=1")[3] - 6000.491), 1e-3);
  }

  void simulationIsSeededAndHasTheNoiseAskedFor() {
    const Image flat{Array<double>({128, 128}, 40)};
    Simulation simulation;
    simulation.noise = recipeOf("--noise poisson-gaussian:gain=2,offset=100,read=3,background=10")
                           .channels[0]
                           .noise;
    const Simulated s = simulate(flat, simulation);
    QVERIFY(simulate(flat, simulation).data == s.data);
    QCOMPARE(s.truth.pixels[0], 140);
    const double variance =
        errorSums(s.data.pixels, Array<double>(flat.shape(), 150)).meanSquaredError();
    QCOMPARE_LT(std::abs(variance / (2 * 50 + 9) - 1), 0.04);
    simulation.seed = 2;
    QVERIFY(simulate(flat, simulation).data != s.data);
  }
};

PROXLENS_SUITE(RestoreTest)

}  // namespace proxlens

#include "restore_test.moc"
