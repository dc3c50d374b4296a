#include "core/learned/denoiser.h"

#include <QTest>

#include "core/array/parallel.h"
#include "core/io/image_file.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// Of 255. The network's products are of 16-bit integers.
constexpr double quarterOfALevel = 1e-3;

Array<double> shiftedAlongX(const Array<double>& values, Index by) {
  Array<double> shifted = values;
  const Index width = values.shape().width;
  for (double* row = shifted.begin(); row != shifted.end(); row += width) {
    std::rotate(row, row + by, row + width);
  }
  return shifted;
}

}  // namespace

class DenoiserTest : public QObject {
  Q_OBJECT

 private slots:
  // scripts/training/prior_reference.py wrote the file. It also pins the weights.
  void matchesPyTorch() {
    const Array<double> stored = readImage(sourcePath("tests/data/learned/prior.npy")).pixels;
    forEachVectorTarget([&] {
      const double* next = stored.data();
      const auto take = [&](const Shape& shape) {
        Array<double> values(shape);
        std::copy_n(std::exchange(next, next + values.size()), values.size(), values.data());
        return values;
      };
      const auto check = [&](const Shape& shape, int round, const DenoiserView& view) {
        const Array<double> solution = take(shape);
        const Array<double> anchor = take(shape);
        const Array<double> wanted = take(shape);
        QVERIFY(greatestDifference(solution, wanted) > 0.02);
        QCOMPARE_LT(greatestDifference(Denoiser::shipped().apply(solution, anchor, round, view, {}),
                                       wanted),
                    quarterOfALevel);
      };
      constexpr double noise = 4.0 / 255;
      check({24, 16, 1, 3}, 2, {.rooted = true, .noise = noise, .roughness = 1, .periodic = true});
      const auto [onBrightness, onColour] = Denoiser::shipped().coupling(2, noise);
      QVERIFY(std::abs(onBrightness / *next++ - 1) < 1e-5);
      QVERIFY(std::abs(onColour / *next++ - 1) < 1e-5);
      check({21, 19}, 5, {.noise = noise});
      QCOMPARE(next, stored.end());
    });
  }

  // The shift moves the cut between the two tiles to another part of the picture.
  void tilesLeaveNoSeam() {
    Random random(1);
    const Array<double> picture = randomArray({600, 8}, random, 0.4, 0.6);
    const auto cleaned = [](const Array<double>& values) {
      return Denoiser::shipped().apply(values, values, 3, {.noise = 0.03, .periodic = true}, {});
    };
    QCOMPARE_LT(greatestDifference(cleaned(shiftedAlongX(picture, 136)),
                                   shiftedAlongX(cleaned(picture), 136)),
                quarterOfALevel);
  }

  void theThreadsChangeNoBit() {
    Random random(2);
    const Array<float> picture(randomArray({70, 45, 1, 3}, random, 0, 1));
    const auto cleaned = [&] {
      return Denoiser::shipped().apply(picture, picture, 1, {.noise = 0.02}, {});
    };
    Array<float> alone;
    runOnOneThread([&] { alone = cleaned(); });
    QCOMPARE(cleaned(), alone);
  }

  void slicesAreTakenOneByOne() {
    Random random(3);
    const Array<double> stack = randomArray({9, 1, 2}, random, 0, 1);
    const Region second{0, 0, 1, 9, 1, 1};
    const Array<double> slice = crop(stack, second);
    QCOMPARE(crop(Denoiser::shipped().apply(stack, stack, 0, {.noise = 0.02}, {}), second),
             Denoiser::shipped().apply(slice, slice, 0, {.noise = 0.02}, {}));
  }

  // The network sees nothing above 309 here.
  void aLampKeepsMostOfItsLight() {
    Array<double> picture(Shape{16, 16}, 20);
    picture(8, 8) = 5000;
    const DenoiserView view{.white = 255, .rooted = true, .noise = 0.01};
    QVERIFY(Denoiser::shipped().apply(picture, picture, 5, view, {})(8, 8) > 2500);
  }

  void aStopGivesNothing() {
    std::stop_source stop;
    stop.request_stop();
    const Array<float> picture(Shape{16, 16}, 0.5F);
    QVERIFY(
        Denoiser::shipped().apply(picture, picture, 0, {.noise = 0.01}, stop.get_token()).empty());
  }
};

PROXLENS_SUITE(DenoiserTest)
#include "denoiser_test.moc"
