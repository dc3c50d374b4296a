#include <QTest>
#include <cmath>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/estimate/noise/noise.h"
#include "core/estimate/psf/psf_estimate.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/psf/catalogue.h"
#include "core/psf/shapes.h"
#include "core/restore/restore.h"
#include "core/samples/samples.h"
#include "core/workflow/files/input_files.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

bool near(double value, double expected, double fraction) {
  if (std::abs(value - expected) <= fraction * std::abs(expected)) return true;
  qWarning("%g is not near %g", value, expected);
  return false;
}

Array<double> scaled(Array<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

Array<double> spoilt(const Array<double>& sharp, const Array<double>& psf, const char* noise) {
  Simulation simulation;
  simulation.noise = Choice::parse(noise, noiseCatalogue());
  return simulate({.pixels = sharp, .type = SampleType::float64}, simulation, psf).data.pixels;
}

// Blocks of 20 to 220, or of 0 to 160 on a black ground.
Array<double> noisyBlocks(const char* noise, bool blackGround = false) {
  Array<double> sharp = test::blocks({200, 200}).pixels;
  for (double& value : sharp) value = blackGround ? std::max(value - 60, 0.0) : value;
  return spoilt(sharp, gaussianPsf(2), noise);
}

Noise fitted(const Array<double>& data, const char* choice = "auto") {
  return estimateNoise(data, Choice::parse(choice, noiseCatalogue())).value;
}

Array<double> photograph(Index side) {
  return crop(loadSample("camera").pixels, {.x = 150, .y = 70, .width = side, .height = side});
}

void addStar(Array<double>& field, double x, double y, double peak, double sigma) {
  const Shape& shape = field.shape();
  for (Index i = 0; i < field.size(); ++i) {
    const Index row = i / shape.width;
    const double distance = std::hypot(i % shape.width - x, row - y) / sigma;
    if (distance < 8) field[i] += peak * std::exp(-distance * distance / 2);
  }
}

// Nine stars of σ = 1.5, within a pixel of (24, 24) + 40 (i, j), on a sloping sky.
Array<double> starField() {
  Array<double> field(Shape{128, 160});
  for (Index i = 0; i < field.size(); ++i) field[i] = 200 + 0.5 * (i % 128);
  Random random(3);
  for (const double y : {24, 64, 104}) {
    for (const double x : {24, 64, 104}) {
      const double right = random.uniform();
      const double down = random.uniform();
      addStar(field, x + right, y + down, random.uniform(4e3, 2e4), 1.5);
    }
  }
  return field;
}

Array<double> withPhotonNoise(const Array<double>& light) {
  return spoilt(light, boxPsf(1), "poisson:gain=0.25");
}

}  // namespace

class EstimateTest : public QObject {
  Q_OBJECT

 private slots:
  void gaussianNoiseIsMeasured() {
    for (const auto& [choice, sigma] :
         {std::pair{"gaussian:sigma=0.5", 0.5}, {"gaussian:sigma=15", 15.0}}) {
      const Noise noise = fitted(noisyBlocks(choice));
      QCOMPARE(noise.kind, noiseNamed("gaussian"));
      QVERIFY(near(noise.sigma, sigma, 0.04));
    }
  }

  void photonCountsGiveGainAndOffset() {
    const Noise plain = fitted(noisyBlocks("poisson"));
    QCOMPARE(toChoice(plain).toString(), std::string("poisson"));
    const Noise camera = fitted(noisyBlocks("poisson:gain=0.4,offset=100"));
    QCOMPARE(camera.kind, noiseNamed("poisson"));
    QVERIFY(near(camera.gain, 0.4, 1e-6));
    QVERIFY(near(camera.offset, 100, 0.04));
  }

  void readNoiseShowsOnABlackGround() {
    const Noise noise = fitted(noisyBlocks("poisson-gaussian:gain=0.5,offset=100,read=3", true));
    QCOMPARE(noise.kind, noiseNamed("poisson-gaussian"));
    QVERIFY(near(noise.gain, 0.5, 0.12));
    QVERIFY(near(noise.offset, 100, 0.02));
    QVERIFY(near(noise.read, 3, 0.1));
  }

  void givenLevelsAreKept() {
    const Array<double> data = noisyBlocks("poisson-gaussian:gain=0.5,offset=100,read=4");
    const Noise noise = fitted(data, "poisson-gaussian:gain=0.5,offset=100,read=auto");
    QCOMPARE(noise.gain, 0.5);
    QCOMPARE(noise.offset, 100.0);
    QVERIFY(near(noise.read, 4, 0.15));
  }

  void noiseScalesWithTheData() {
    for (const char* choice : {"gaussian:sigma=2", "poisson", "poisson:gain=0.4,offset=100",
                               "poisson-gaussian:gain=0.5,offset=100,read=3"}) {
      Array<double> data = noisyBlocks(choice, true);
      for (const bool rounded : {false, true}) {
        for (double& value : data) value = rounded ? std::round(value) : value;
        const Noise base = fitted(data);
        for (const double factor : {1e-9, 0.37, 257.0}) {
          const Noise noise = fitted(scaled(data, factor));
          QCOMPARE(noise.kind, base.kind);
          QVERIFY(near(noise.offset, factor * base.offset, 1e-7));
          QVERIFY(
              near(varianceOf(noise)(200 * factor), factor * factor * varianceOf(base)(200), 1e-7));
        }
      }
    }
  }

  void holesAndHotPixelsAreNotNoise() {
    Array<double> data = noisyBlocks("gaussian:sigma=2");
    for (Index i = 0; i < data.size(); i += 331) data[i] = i % 2 == 0 ? NAN : 5000.0 + i;
    QVERIFY(near(fitted(data).sigma, 2, 0.05));
  }

  void aDrawingHasNoNoise() { QVERIFY(fitted(loadSample("phantom").pixels).sigma < 0.5); }

  void tinyAndFlatPicturesGetFiniteNoise() {
    Random random(1);
    for (const Shape& shape : {Shape{1, 1}, Shape{1, 31}, Shape{5, 3}, Shape{9, 9, 3}}) {
      for (const Array<double>& data :
           {Array<double>(shape), Array<double>(shape, 7), test::randomArray(shape, random)}) {
        for (const char* choice :
             {"auto", "poisson:gain=auto,offset=auto", "poisson-gaussian", "cauchy:gamma=auto"}) {
          const Noise noise = fitted(data, choice);
          QVERIFY2(std::isfinite(varianceOf(noise)(7) + noise.offset) && noise.gain > 0, choice);
        }
      }
    }
  }

  void starsAreAlignedAndImpostorsLeftOut() {
    Array<double> field = starField();
    addStar(field, 24, 140, 3e4, 3.5);  // A galaxy.
    addStar(field, 64, 140, 9e5, 1.5);  // Saturated.
    field(104, 140) = 5e4;              // A hot pixel.
    field = withPhotonNoise(field);
    for (double& value : field) value = std::min(value, 65535.0);
    const PsfEstimate estimate = estimatePsf(parsePsf("stars"), field);
    QCOMPARE(estimate.stars.size(), 9U);
    const Array<double> truth = gaussianPsf(1.5, estimate.psf.shape().width);
    QVERIFY(test::greatestDifference(estimate.psf, truth) < 0.02 * std::ranges::max(truth));
  }

  void aClickPicksOneStar() {
    const Array<double> field = withPhotonNoise(starField());
    const PsfEstimate estimate = estimatePsf(parsePsf("stars:x=101,y=27"), field);
    QCOMPARE(estimate.stars.size(), 1U);
    QVERIFY(std::hypot(estimate.stars[0][0] - 104.5, estimate.stars[0][1] - 24.5) < 0.8);
    for (const char* text : {"stars:x=44,y=145", "stars:x=500,y=1", "stars:x=24"}) {
      QVERIFY_THROWS_EXCEPTION(InputError, estimatePsf(parsePsf(text), field));
    }
  }

  void beadsGiveAPsfInDepth() {
    Array<double> beads(Shape{64, 64, 25}, 10);
    for (const Index x : {16, 47}) {
      for (const Index y : {16, 47}) beads(x, y, 11 + x % 3) = 3e5;
    }
    const Array<double> psf =
        estimatePsf(parsePsf("stars"), spoilt(beads, gaussianPsf(1.3, 0, 2), "poisson")).psf;
    const Shape& shape = psf.shape();
    const auto onAxis = [&](Index z) {
      return psf(shape.width / 2, shape.height / 2, shape.depth / 2 + z);
    };
    QVERIFY(near(onAxis(0), std::ranges::max(gaussianPsf(1.3, 0, 2)), 0.04));
    QVERIFY(near(onAxis(2) / onAxis(0), std::exp(-0.5), 0.04));
  }

  void restoredStarsKeepTheirFluxAndHaveNoRings() {
    const Image data{.pixels = withPhotonNoise(starField())};
    // Too wide a PSF digs rings unless the sky holds them up.
    for (const char* options : {"--psf stars", "--psf gaussian:sigma=1.6 --constraint sky"}) {
      const Array<double> restored = restore(data, test::recipeOf(options)).image.pixels;
      double before = 0;
      double after = 0;
      for (Index y = 54; y <= 75; ++y) {
        for (Index x = 54; x <= 75; ++x) {
          const double sky = 200 + 0.5 * x;
          QVERIFY2(restored(x, y) > 0.9 * sky, options);
          before += data.pixels(x, y) - sky;
          after += restored(x, y) - sky;
        }
      }
      QVERIFY(near(after, before, 0.02));
      QVERIFY(std::ranges::max(restored) > 2 * std::ranges::max(data.pixels));
    }
  }

  void aDiscIsFitted() {
    const Array<double> data = spoilt(photograph(160), diskPsf(5.3), "gaussian:sigma=1");
    QVERIFY(near(*estimatePsf(parsePsf("disk"), data).choice.number("radius"), 5.3, 0.03));
  }

  void aStreakIsFitted() {
    const Array<double> data = spoilt(photograph(160), motionPsf(13, 115), "gaussian:sigma=1");
    for (const char* text : {"motion", "motion:length=13", "motion:angle=115"}) {
      const PsfEstimate estimate = estimatePsf(parsePsf(text), data);
      QVERIFY(near(*estimate.choice.number("length"), 13, 0.05));
      QVERIFY(near(*estimate.choice.number("angle"), 115, 0.03));
      QCOMPARE(estimate.psf, makePsf(estimate.choice));
    }
  }

  // A real lens fills in the zeros that the spectrum is searched for.
  void aBlurWithoutZerosIsSizedByItsEdges() {
    for (const double sigma : {1.5, 3.0}) {
      const Array<double> data = spoilt(photograph(160), gaussianPsf(sigma), "gaussian:sigma=0.5");
      for (Index corner = 0; corner <= 80; corner += 20) {
        const Array<double> part = crop(data, {corner, 60 - corner / 2, 0, 80, 96});
        const double radius = *estimatePsf(parsePsf("disk"), part).choice.number("radius");
        QCOMPARE_LT(std::abs(std::log(radius / (2 * sigma))), std::log(2));
      }
    }
  }

  // Their smears have sharp ends, which must not overrule the zeros.
  void thinMarksKeepTheirLongStreak() {
    Array<double> page(Shape{128, 128}, 200);
    Random random(1);
    for (double& value : page) value = random.uniform() < 0.02 ? 0 : value;
    const Array<double> data = spoilt(page, motionPsf(24, 90), "gaussian:sigma=0.5");
    QVERIFY(near(*estimatePsf(parsePsf("motion"), data).choice.number("length"), 24, 0.05));
  }

  void aSoftFaceGetsASmallBlur() {
    const auto path = test::optionalData("deblur/everyday/depth/lytro07.png");
    if (!std::filesystem::exists(path)) QSKIP("The public test pictures are not there.");
    const Array<double> face = crop(loadInput(path.string()).pixels, {185, 105, 0, 120, 170});
    QVERIFY(near(*estimatePsf(parsePsf("disk"), face).choice.number("radius"), 3, 0.4));
    QVERIFY(near(*estimatePsf(parsePsf("motion"), face).choice.number("length"), 7, 0.4));
  }

  void aStoppedOrEmptyEstimateIsStillAKernel() {
    std::stop_source stopper;
    stopper.request_stop();
    for (const char* text : {"disk", "motion"}) {
      for (const Array<double>& psf :
           {estimatePsf(parsePsf(text), photograph(48), {.stop = stopper.get_token()}).psf,
            estimatePsf(parsePsf(text), Array<double>(Shape{40, 40}, 3)).psf}) {
        QVERIFY2(std::ranges::max(psf) > 0, text);
        QVERIFY2(test::greatestDifference(psf, normalised(psf)) < 1e-12, text);
      }
    }
  }

  void picturesThatCannotGiveAPsfAreRefused() {
    const Array<double> blank = withPhotonNoise(Array<double>(Shape{64, 64}, 100));
    QVERIFY_THROWS_EXCEPTION(InputError, estimatePsf(parsePsf("stars"), blank));
    QVERIFY_THROWS_EXCEPTION(InputError, estimatePsf(parsePsf("disk"), photograph(20)));
  }
};

PROXLENS_SUITE(EstimateTest)

}  // namespace proxlens

#include "estimate_test.moc"
