#include <QTest>

#include "core/array/vector_math.h"
#include "core/model/catalogue.h"
#include "core/restore/restore.h"
#include "core/workflow/preview/sketch.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {

class SketchTest : public QObject {
  Q_OBJECT

  const Simulated scene_ = test::blurredBlocks({96, 80}, "gaussian:sigma=2", "gaussian:sigma=3");

  static Recipe asked(const std::string& options) {
    return test::recipeOf("--psf gaussian:sigma=2 " + options);
  }
  static double weightIn(const Recipe& recipe) { return toPrior(recipe.channels[0].prior).weight; }

  Sketch sketchOf(const Recipe& recipe, std::optional<Chosen> earlier, int stride) const {
    return makeSketch({.inputs = {.data = &scene_.data},
                       .recipe = recipe,
                       .chosen = std::move(earlier),
                       .viewport = wholeRegion(scene_.data.shape()),
                       .stride = stride,
                       .pass = SketchPass::refined},
                      {});
  }

 private slots:
  void aBinnedPlanHasTheWeightsAndWidthsOfItsPixels() {
    const auto binnedBy4 = [&](const std::string& options) {
      return guessPlan({.data = &scene_.data}, asked(options + " --star-width 2")).binned(4);
    };
    const Plan plan = binnedBy4("--prior hs:weight=8,delta=1");
    QCOMPARE(weightIn(plan.recipe), 2);
    QCOMPARE(plan.recipe.starWidth.value(), 0.5);
    QCOMPARE(plan.psf.kernels(), scene_.psf.binned(4).kernels());
    QCOMPARE(weightIn(binnedBy4("--prior l1:weight=8").recipe), 8);
  }

  void aSketchKeepsWhatTheLastRunChoseAtAnyZoom() {
    const Recipe first = asked("--prior auto:learned=no");
    const Recipe resolved = restore(scene_.data, first).recipe;
    std::optional<Chosen> chosen = Chosen{first, resolved};
    for (const int stride : {2, 1, 4}) {
      const Sketch sketch = sketchOf(asked("--prior auto:learned=no,smoothness=3"), chosen, stride);
      QCOMPARE(sketch.pixels.shape(), (Shape{96 / stride, 80 / stride}));
      chosen = sketch.chosen;
      QVERIFY(chosen.value().resolved.channels[0].noise == resolved.channels[0].noise);
      QCOMPARE_LT(std::abs(weightIn(chosen->resolved) / weightIn(resolved) - 3), 1e-9);
    }
  }

  void aWeightIsNotCarriedToAnotherNoiseModel() {
    const Chosen earlier{asked("--prior hs"),
                         asked("--noise gaussian:sigma=3 --prior hs:weight=5,delta=1")};
    QCOMPARE(weightIn(carriedOver(asked("--prior hs"), earlier)), 5);
    const Recipe other = asked("--noise poisson --prior hs");
    QVERIFY(carriedOver(other, earlier) == other);
  }

  void aSketchOfTheLearnedPriorIsNearerToItsResultThanTheUsualPriorIs() {
    const Recipe learned = asked("--prior learned");
    const Result result = restore(scene_.data, learned);
    const auto distance = [&](const Recipe& recipe, std::optional<Chosen> earlier) {
      return squaredDistance(Array<double>(sketchOf(recipe, std::move(earlier), 1).pixels),
                             result.image.pixels);
    };
    QCOMPARE_LT(distance(learned, Chosen{learned, result.recipe}),
                0.7 * distance(asked("--prior hs"), {}));
  }

  void aNewStrengthIsSketchedExactlyFromTheLastPicture() {
    const Recipe before = asked("--prior hs --strength 0.5"),
                 after = asked("--prior hs --strength 1.25");
    const Result last = restore(scene_.data, before);
    const Sketch sketch = makeSketch({.inputs = {.data = &scene_.data},
                                      .recipe = after,
                                      .chosen = Chosen{before, last.recipe},
                                      .viewport = wholeRegion(scene_.data.shape()),
                                      .lastPicture = [&](int) { return last.image.pixels; },
                                      .lastStrength = before.strength},
                                     {});
    QCOMPARE_LT(
        squaredDistance(Array<double>(sketch.pixels), restore(scene_.data, after).image.pixels),
        1e-4);
  }
};

PROXLENS_SUITE(SketchTest)

}  // namespace proxlens

#include "sketch_test.moc"
