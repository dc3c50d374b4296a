#include <cmath>

#include "core/base/random.h"
#include "core/estimate/noise/noise_spectrum.h"
#include "core/metrics/quality.h"
#include "core/model/catalogue.h"
#include "core/model/deblurring.h"
#include "core/psf/catalogue.h"
#include "core/restore/restore.h"
#include "tests/support/frames.h"
#include "tests/support/photographs.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// White noise of this deviation, smoothed by a Gaussian.
Array<double> grainy(const Shape& shape, double sigma, double grain, std::uint64_t seed) {
  constexpr double pedestal = 1000;  // A blurred picture is kept nonnegative.
  Array<double> noise(shape);
  Random random(seed);
  for (double& value : noise) value = pedestal + sigma * random.normal();
  if (grain > 0) noise = blurredBy(noise, "gaussian:sigma=" + std::to_string(grain));
  return plus(noise, -pedestal);
}

Image added(Array<double> scene, const Array<double>& noise) {
  for (Index i = 0; i < scene.size(); ++i) scene[i] += noise[i];
  return {.pixels = std::move(scene), .colour = noise.shape().channels == 3};
}

Noise fitted(const Image& data, const std::string& options) {
  return toNoise(restore(data, recipeOf(options + " --prior hs:weight=1,delta=1 --iterations 1"))
                     .recipe.channels[0]
                     .noise);
}

}  // namespace

class CorrelatedNoiseTest : public QObject {
  Q_OBJECT

 private slots:
  void theLevelAndTheGrainAreFound() {
    const Array<double> scene = blurredBy(sharpPhotograph(256).pixels, "gaussian:sigma=2");
    for (const double grain : {0.6, 0.8, 1.0}) {
      const Noise noise =
          fitted(added(scene, grainy(scene.shape(), 8, grain, 1)), "--psf gaussian:sigma=2");
      QVERIFY(noise.offers(Capability::correlated));
      QVERIFY2(std::abs(std::log(noise.sigma / 8)) < 0.35,
               qPrintable(QString::number(noise.sigma)));
      QVERIFY2(std::abs(noise.value("grain") - grain) < 0.25,
               qPrintable(QString::number(noise.value("grain"))));
    }
  }

  void whiteNoiseOnTextureStaysWhite() {
    for (const char* psf : {"gaussian:sigma=1", "disk:radius=2", "motion:length=9,angle=20"}) {
      const Array<double> scene = blurredBy(sharpPhotograph(256).pixels, psf);
      for (const double sigma : {1, 8}) {
        const Image data = added(scene, grainy(scene.shape(), sigma, 0, 2));
        QVERIFY2(measureNoiseSpectrum(data.pixels, makePsf(parsePsf(psf)), false).white(), psf);
      }
    }
  }

  void colourNoiseIsMeasuredApart() {
    const Shape shape{192, 192, 1, 3};
    Array<double> noise = grainy(shape, 12, 0.7, 3);
    // Two thirds of the brightness's noise are taken out.
    for (Index i = 0; i < shape.voxels(); ++i) {
      const double mean =
          (noise[i] + noise[i + shape.voxels()] + noise[i + 2 * shape.voxels()]) / 3;
      for (Index channel = 0; channel < 3; ++channel)
        noise[i + channel * shape.voxels()] -= 2 * mean / 3;
    }
    const Noise found = fitted(added(Array<double>(shape, 100), noise), "--psf gaussian:sigma=2");
    QVERIFY2(std::abs(std::log(found.sigma / 4)) < 0.35, qPrintable(QString::number(found.sigma)));
    QVERIFY2(std::abs(found.value("chroma") - 3) < 0.7,
             qPrintable(QString::number(found.value("chroma"))));
  }

  void theDataTermIsItsFormulaWithItsGradient() {
    const Shape shape{21, 9, 1, 3};
    Array<double> data = plus(grainy(shape, 10, 0, 4), 50);
    const Model model{
        .noise = toNoise(Choice::parse("correlated:sigma=1,grain=0.8,chroma=2", noiseCatalogue())),
        .saturation = 200};
    const Array<double> point(Shape{1}, 1);
    const auto valueAt = [&](const Array<double>& x, Array<double>* gradient = nullptr) {
      Deblurring<double> deblurring(data, point, model);
      SmoothTerm<double>& term = *deblurring.problem().smooth;
      Point<double> at{x, Array<double>(shape)};
      term.transform(at);
      term.evaluate(at);
      if (gradient != nullptr) term.gradient(at, *gradient, nullptr);
      return at.fit;
    };
    // One red pixel is off by 3. That is √3 in brightness and √6 in colour, which counts half.
    Array<double> x = data;
    x(10, 4) += 3;
    const double a = 0.32, stencil = std::pow(1 + 4 * a, 2) + 4 * a * a;
    QVERIFY(std::abs(valueAt(x) - stencil * (3 + 6.0 / 4) / 2) < 1e-9);

    data(3, 3) = data(0, 0, 0, 1) = NAN;
    data(7, 2) = data(20, 8, 0, 2) = 200;
    x = plus(grainy(shape, 10, 0, 5), 50);
    x(7, 2) = 230;
    Array<double> gradient(shape);
    valueAt(x, &gradient);
    for (Index i = 0; i < x.size(); ++i) {
      Array<double> up = x, down = x;
      up[i] += 0.01;
      down[i] -= 0.01;
      QVERIFY(std::abs((valueAt(up) - valueAt(down)) / 0.02 - gradient[i]) < 1e-6);
    }
  }

  // An X-ray or an electron micrograph in 8 bits, on which the learned prior drew worms.
  void smoothedNoiseIsNotSharpened() {
    for (const std::uint64_t seed : {1, 2}) {
      Array<double> truth = sharpPhotograph(160).pixels;
      for (Index i = 0; i < truth.size(); ++i)
        truth[i] = 0.3 * truth[i] + 40 + 0.7 * static_cast<double>(i % 160);
      Image data =
          added(blurredBy(truth, "gaussian:sigma=1.2"), grainy(truth.shape(), 5, 0.7, seed));
      for (double& value : data.pixels) value = std::round(value);
      data.type = SampleType::uint8;
      const auto score = [&](const std::string& more) {
        return psnr(restore(data, recipeOf("--psf gaussian:sigma=1.2" + more)).image.pixels, truth,
                    255);
      };
      const double defaults = score("");
      QCOMPARE_GT(defaults, psnr(data.pixels, truth, 255) + 1.5);
      QCOMPARE_GT(defaults, score(" --prior auto:learned=no") - 1);
    }
  }
};

PROXLENS_SUITE(CorrelatedNoiseTest)
#include "correlated_noise_test.moc"
