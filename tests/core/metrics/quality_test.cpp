#include <QTest>
#include <cmath>

#include "core/base/error.h"
#include "core/metrics/quality.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

// A truth and a spoilt copy, from formulas that are easy to repeat in NumPy.
std::pair<Image, Image> imageAndTruth(const Shape& shape) {
  Image truth{.pixels = Array<double>(shape), .type = SampleType::uint8};
  Image image = truth;
  for (Index i = 0; i < shape.size(); ++i) {
    truth.pixels[i] = i * i % 251 + i / shape.width % 5;
    image.pixels[i] = 0.9 * truth.pixels[i] + i * 7 % 23;
  }
  return {image, truth};
}

}  // namespace

class QualityTest : public QObject {
  Q_OBJECT

 private slots:
  // From scikit-image 0.19.3, with gaussian_weights=True and use_sample_covariance=False.
  void agreesWithScikitImage() {
    const std::pair<Shape, Quality> cases[] = {
        {{37, 150}, {28.260635112001115, 0.989528620007617, 0.07041324114336653}},
        {{23, 19, 1, 3}, {28.22951462537068, 0.9906610579704153, 0.07088624316381315}},
        {{17, 14, 13}, {28.284945483809633, 0.9897326466780527, 0.07023672820415468}},
    };
    for (const auto& [shape, expected] : cases) {
      const auto [image, truth] = imageAndTruth(shape);
      const Quality quality = measureQuality(image, truth);
      QCOMPARE(quality.psnr, expected.psnr);
      QCOMPARE(quality.ssim, expected.ssim);
      QCOMPARE(quality.relativeError, expected.relativeError);
      QCOMPARE(quality.snr, -20 * std::log10(expected.relativeError));
    }
  }

  void peakFollowsTheTruth() {
    auto [image, truth] = imageAndTruth({4, 1});
    truth.type = SampleType::int16;
    QCOMPARE(defaultPeak(truth), 65535.0);
    truth.type = SampleType::float32;
    QCOMPARE(defaultPeak(truth), 9.0);
    QCOMPARE(measureQuality(image, truth, {.peak = 90}).psnr,
             measureQuality(image, truth).psnr + 20);
  }

  void borderAndMissingPixelsAreLeftOut() {
    Image truth = imageAndTruth({40, 30}).second;
    Image image = truth;
    image.pixels(1, 15) += 50;
    image.pixels(20, 15) = NAN;
    QCOMPARE(errorSums(image.pixels, truth.pixels).meanSquaredError(), 2500.0 / 1199);
    QVERIFY(measureQuality(image, truth).ssim < 1);
    const Quality inner = measureQuality(image, truth, {.border = 2});
    QCOMPARE(inner.psnr, HUGE_VAL);
    QCOMPARE(inner.ssim, 1.0);
  }

  void tinyAndBlackImagesHaveFigures() {
    const Image black{.pixels = Array<double>(Shape{1, 2})};
    const Quality quality = measureQuality(black, black);
    QCOMPARE(quality.ssim, 1.0);
    QCOMPARE(quality.relativeError, 0.0);
  }

  void refusesWhatCannotBeCompared() {
    const Image image = imageAndTruth({8, 6}).first;
    QVERIFY_THROWS_EXCEPTION(InputError, measureQuality(image, imageAndTruth({6, 8}).first));
    QVERIFY_THROWS_EXCEPTION(InputError, measureQuality(image, image, {.border = 3}));
    QVERIFY_THROWS_EXCEPTION(InputError, measureQuality(image, image, {.border = -1}));
    QVERIFY_THROWS_EXCEPTION(InputError, measureQuality(image, image, {.peak = 0}));
  }

  void gapIsPositiveAboveANegativeOptimum() { QCOMPARE(relativeGap(-1.5, -2), 0.25); }
};

PROXLENS_SUITE(QualityTest)

}  // namespace proxlens

#include "quality_test.moc"
