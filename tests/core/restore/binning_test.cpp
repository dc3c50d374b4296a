#include <QTest>

#include "core/base/error.h"
#include "core/metrics/quality.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/blocks.h"
#include "core/restore/choose/binning_choice.h"
#include "core/restore/restore.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

const std::string wide =
    "--psf gaussian:sigma=4 --noise gaussian:sigma=1 --prior hs:weight=0.01,delta=1 ";

struct LastPicture : Observer {
  void iterated(const TraceRow&, const Iterate& iterate) override {
    whole = iterate.pixels({0, 0, 0, 151, 131, 1}, 1);
    part = iterate.pixels({41, 30, 0, 110, 50, 1}, 5);
    residual = iterate.residual();
  }
  Array<float> whole, part, residual;
};

}  // namespace

class BinningTest : public QObject {
  Q_OBJECT

  // Its sides are no multiples of the blocks'.
  const Simulated scene_ = blurredBlocks({151, 131}, "gaussian:sigma=4", "gaussian:sigma=1");

  double score(const Array<double>& pixels) const { return psnr(pixels, scene_.truth.pixels, 255); }

 private slots:
  void aWideBlurIsUndoneNearlyAsWellOnBlocks() {
    const double data = score(scene_.data.pixels);
    const double full = score(restore(scene_.data, recipeOf(wide)).image.pixels);
    Observer nobody;
    const Result result = restore({.data = &scene_.data, .truth = &scene_.truth},
                                  recipeOf(wide + "--binning 2"), nobody);
    QCOMPARE(result.image.shape(), scene_.data.shape());
    QCOMPARE_GT(score(result.image.pixels) - data, 0.6 * (full - data));
    QCOMPARE(result.trace.back().psnr,
             psnr(result.image.pixels, scene_.truth.pixels, defaultPeak(scene_.truth)));
    QCOMPARE(restore(scene_.data, recipeFromJson(toJson(result.recipe))).image.pixels,
             result.image.pixels);
  }

  void whatIsNotChangedKeepsItsDetail() {
    Array<double> picture = blocks({151, 131, 1, 3}).pixels;
    const Array<double> before = picture;
    const Blocks data = blocksOf(picture, 3);
    Array<double> restored = data.means;
    for (Index y = 0; y < restored.shape().height; ++y) restored(2, y) += 30;
    addRestoration(picture, data, restored);
    const Region far{60, 0, 0, 91, 131, 1};
    QCOMPARE(crop(picture, far), crop(before, far));
    QCOMPARE_GT(picture(7, 60), before(7, 60) + 20);
  }

  void blocksKeepClippingAndSkipGaps() {
    Array<double> values(Shape{6, 2}, 10);
    values(0, 0) = values(1, 0) = values(3, 1) = 255;
    values(2, 0) = values(4, 0) = values(5, 0) = values(4, 1) = values(5, 1) = NAN;
    const Array<double> means = blocksOf(values, 2, 255).means;
    QCOMPARE(means[0], 255);
    QCOMPARE(means[1], 10);
    QVERIFY(std::isnan(means[2]));
  }

  void gapsAreFilledAndASelectionIsKept() {
    Image data = scene_.data;
    for (Index i = 0; i < 25; ++i) data.pixels(70 + i % 5, 60 + i / 5) = NAN;
    const Result result = restore(data, recipeOf(wide + "--binning 2 --select leave:20,20,20"));
    QVERIFY(std::ranges::all_of(result.image.pixels,
                                [](double value) { return std::isfinite(value); }));
    QCOMPARE(result.image.pixels(20, 20), data.pixels(20, 20));
    QCOMPARE_GT(score(result.image.pixels), score(scene_.data.pixels));
  }

  void theObserverSeesTheWholeFrame() {
    LastPicture seen;
    const Result result = restore({.data = &scene_.data}, recipeOf(wide + "--binning 2"), seen);
    QCOMPARE(seen.residual.shape(), scene_.data.shape());
    QCOMPARE_GT(psnr(Array<double>(seen.whole), result.image.pixels, 255), 35);
    QCOMPARE(seen.part.shape(), (Shape{22, 10}));
    double error = 0;
    for (Index i = 0; i < seen.part.size(); ++i)
      error += std::abs(seen.part[i] - seen.whole(41 + 5 * (i % 22), 30 + 5 * (i / 22))) / 220;
    // Every other block is read, and the picture has sharp edges.
    QCOMPARE_LT(error, 4);
  }

  void onlyAWideBlurThatWasFoundInALargePhotographIsBinned() {
    const auto chosen = [](const std::string& request, const char* psf, const Shape& picture) {
      Plan plan{recipeOf("--psf none --prior learned"), makePsf(parsePsf(psf))};
      Report report{.verdict = Verdict{.candidates = {Candidate{.psf = parsePsf(psf)}}}};
      chooseBinning(plan, recipeOf("--psf auto " + request), picture, report);
      return plan.recipe.binning;
    };
    QCOMPARE(chosen("", "motion:length=60,angle=0", {4000, 3000}), 2);
    QCOMPARE(chosen("", "motion:length=60,angle=0", {8600, 5800}), 4);
    QCOMPARE(chosen("", "motion:length=20,angle=0", {4000, 3000}), 0);
    QCOMPARE(chosen("", "motion:length=60,angle=0", {2000, 1500}), 0);
    QCOMPARE(chosen("--method sgp", "motion:length=60,angle=0", {4000, 3000}), 0);
  }

  void tooFewBlocksAreRefused() {
    QVERIFY_THROWS_EXCEPTION(InputError, restore(scene_.data, recipeOf(wide + "--binning 8")));
  }
};

PROXLENS_SUITE(BinningTest)
#include "binning_test.moc"
