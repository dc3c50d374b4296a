// A blur for each place: the fusion, its map, and the selection.
#include "core/blind/fusion/fusion.h"

#include "core/array/parallel.h"
#include "core/blind/fusion/tones.h"
#include "core/blind/judge/local_candidate.h"
#include "core/blind/judge/verdict_text.h"
#include "core/metrics/quality.h"
#include "core/psf/shapes.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/restore.h"
#include "core/samples/samples.h"
#include "tests/support/checks.h"
#include "tests/support/frames.h"
#include "tests/support/photographs.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

const Array<double> noKernel(Shape{1}, 1);
const Region leftPart{0, 0, 0, 130, 224}, inLeft{8, 8, 0, 104, 208}, inRight{156, 8, 0, 60, 208};

Image sharpScene() {
  return sharpPhotograph(224);
}

Image softOnTheLeft() {
  return layeredPhotograph(sharpScene(), leftPart, diskPsf(3.3), noKernel);
}

Recipe asking(const std::vector<Setting>& settings) {
  return withSettings({}, settings);
}

Recipe fusionAlone(const char* kind = "learned") {
  return asking({{"psf", "none"}, {"fusion", kind}});
}

double psnrIn(const Region& part, const Image& first, const Image& second) {
  return psnr(crop(first.pixels, part), crop(second.pixels, part), 255);
}

}  // namespace

class FusionTest : public QObject {
  Q_OBJECT

 private slots:
  void aSoftPartIsSharpenedAndTheSharpOneKept() {
    const Image data = softOnTheLeft();
    const Result result = restore(data, asking({{"psf", "auto"}}));
    QCOMPARE(result.recipe.fusion, Fusion::learned);
    QCOMPARE(result.report.verdict->finding, Verdict::Finding::blurred);
    QCOMPARE_GT(gainIn(inLeft, result.image, data, sharpScene()), 2);
    QCOMPARE_GT(psnrIn(inRight, result.image, data), 40);

    const BlurMap& map = result.report.verdict->map;
    const auto meanWidth = [&](const Region& part) {
      double sum = 0, weights = 0;
      for (Index i = 0; i < part.width * part.height; ++i) {
        const Index x = (part.x + i % part.width) / map.cell,
                    y = (part.y + i / part.width) / map.cell;
        sum += map.values(x, y, 0, BlurMap::contrast) * map.values(x, y, 0, BlurMap::width);
        weights += map.values(x, y, 0, BlurMap::contrast);
      }
      return sum / weights;
    };
    QCOMPARE_LT(std::abs(meanWidth(inLeft) - 6.6), 1.5);
    QCOMPARE_LT(meanWidth(inRight), 2);
    QCOMPARE_LT(result.report.verdict->detail.x + result.report.verdict->detail.width / 2,
                leftPart.width);
    QCOMPARE(restore(data, recipeFromJson(toJson(result.recipe))).image.pixels,
             result.image.pixels);
  }

  void aSharpSubjectSurvivesTheKernelOfItsBackground() {
    const Region subject{70, 40, 0, 90, 90}, inside{84, 54, 0, 62, 62}, edges{124, 88, 0, 24, 30},
        below{8, 150, 0, 208, 66};
    const Image data = layeredPhotograph(sharpScene(), subject, noKernel, motionPsf(13, 20));
    const Recipe named =
        asking({{"psf", "motion:length=13,angle=20"}, {"noise", "camera"}, {"linear-light", ""}});
    const double unfused = psnrIn(inside, restore(data, named).image, data);
    for (const char* kind : {"learned", "linear"}) {
      const Image fused = restore(data, withSettings(named, {{"fusion", kind}})).image;
      QCOMPARE_GT(psnrIn(inside, fused, data), unfused + 12);
      QCOMPARE_GT(psnrIn(edges, fused, data), 40);
      QCOMPARE_GT(gainIn(below, fused, data, sharpScene()), 2.5);
    }
  }

  void theFusionIsLeftOutOnlyWhereNothingIsSharp() {
    Image data = photographed(sharpScene(), hookedShake());
    QCOMPARE(restore(data, asking({{"psf", "auto"}})).recipe.fusion, Fusion::none);
    // A plain subject, which only its outline shows to be sharp.
    for (Index y = 150; y < 200; ++y) std::fill_n(data.pixels.row(y) + 20, 50, 90.0);
    const Result result = restore(data, asking({{"psf", "auto"}}));
    QVERIFY(result.recipe.fusion != Fusion::none);
    QCOMPARE_GT(psnrIn({24, 154, 0, 42, 42}, result.image, data), 35);
  }

  void theStreakOfAMovingPartIsFound() {
    const Image data = layeredPhotograph(sharpScene(), leftPart, motionPsf(14, 35), noKernel);
    const Image result = restore(data, fusionAlone()).image;
    QCOMPARE_GT(gainIn(inLeft, result, data, sharpScene()), 2);
    QCOMPARE_GT(psnrIn(inRight, result, data), 38);
  }

  void aWideDiscIsUndoneOnASmallerScale() {
    const Image truth = sharpPhotograph(320), data = photographed(truth, diskPsf(13));
    QCOMPARE_GT(gainIn({30, 30, 0, 260, 260}, restore(data, fusionAlone()).image, data, truth),
                1.5);
  }

  void aSharpPhotographKeepsItsBits() {
    const Image data = photographed(sharpScene(), noKernel);
    const Result result = restore(data, asking({{"psf", "auto"}}));
    QCOMPARE(result.image.pixels, data.pixels);
    QVERIFY(leavesAsItWas(result.recipe));

    const int local = localCandidateOf(*result.report.verdict)->number;
    const Result named =
        restore(data, asking({{"psf", "auto:candidate=" + std::to_string(local)}}));
    QVERIFY(onlyFuses(named.recipe) && !leavesAsItWas(named.recipe));
    QCOMPARE_GT(psnr(named.image.pixels, data.pixels, 255), 40);
  }

  void evidenceGetsNoCorrectionAndANamedMethodNoFusion() {
    const Image data = softOnTheLeft();
    const Result plain = restore(data, asking({{"psf", "auto"}, {"prior", "auto:learned=no"}}));
    QCOMPARE(plain.recipe.fusion, Fusion::linear);
    QCOMPARE_GT(gainIn(inLeft, plain.image, data, sharpScene()), 1);
    QVERIFY(!restore(data, asking({{"psf", "auto"}, {"method", "sgp"}, {"iterations", "3"}}))
                 .recipe.fuses());
  }

  void coloursSharpenWithTheLuma() {
    Image truth = sharpScene();
    truth.pixels = Array<double>(truth.shape().withChannels(3));
    truth.colour = true;
    const Array<double> grey = sharpScene().pixels;
    for (Index i = 0; i < grey.size(); ++i) {
      truth.pixels[i] = grey[i];
      truth.pixels[grey.size() + i] = 30 + 0.6 * grey[i];
      truth.pixels[2 * grey.size() + i] = 160 - 0.4 * grey[i];
    }
    Image data = photographed(truth, diskPsf(3)), result = restore(data, fusionAlone()).image;
    // Blue falls where the luma rises, so a change of the luma alone would blur it further.
    for (Image* one : {&truth, &data, &result}) one->pixels = channelsOf(one->pixels, 2);
    QCOMPARE_GT(gainIn(inLeft, result, data, truth), 1);
  }

  void tilesLeaveNoSeamAndThreadsChangeNoBit() {
    const Image data = photographed(loadSample("camera"), diskPsf(3));
    const Array<float> tones = tonesOf(data.pixels, LightCurve(data));
    const Array<float> whole = fuse(tones, {}, true, {}).change;
    Array<float> alone;
    runOnOneThread([&] { alone = fuse(tones, {}, true, {}).change; });
    QCOMPARE(alone, whole);
    // This part is one tile, and the seams of the whole cross in its middle.
    const Array<float> part = fuse(crop(tones, {64, 64, 0, 384, 384}), {}, true, {}).change;
    QCOMPARE_GT(psnr(Array<double>(crop(whole, {192, 192, 0, 128, 128})),
                     Array<double>(crop(part, {128, 128, 0, 128, 128})), 1),
                50);
  }

  void missingPixelsAndAStopAreSurvived() {
    Image data = softOnTheLeft();
    data.type = SampleType::float32;
    for (Index i = 0; i < 224 * 3 + 20; ++i) data.pixels[i] = NAN;
    const Image result = restore(data, fusionAlone()).image;
    QVERIFY(std::ranges::all_of(crop(result.pixels, inLeft),
                                [](double value) { return std::isfinite(value); }));
    QCOMPARE_GT(gainIn(inLeft, result, data, sharpScene()), 1.5);

    struct Stopper final : Observer {
      void preparing(std::string_view stage, double) override {
        if (stage.starts_with("Comparing")) source.request_stop();
      }
      std::stop_source source;
    } stopper;
    const Image soft = softOnTheLeft();
    const Result stopped =
        restore({.data = &soft}, fusionAlone(), stopper, stopper.source.get_token());
    QCOMPARE(stopped.reason, StopReason::stopped);
    QCOMPARE_LT(greatestDifference(stopped.image.pixels, soft.pixels), 1e-3);
  }

  void aClickedSubjectIsSharpenedAlone() {
    const Image data = layeredPhotograph(sharpScene(), leftPart, diskPsf(2.5), diskPsf(7));
    const Image result =
        restore(data, withSettings(fusionAlone(), {{"select", "subject:70,80"}})).image;
    QCOMPARE_GT(gainIn(inLeft, result, data, sharpScene()), 1.5);
    QCOMPARE(crop(result.pixels, {176, 80, 0, 40, 136}), crop(data.pixels, {176, 80, 0, 40, 136}));
  }

  void strokesAndTheStrengthSayWhatIsKept() {
    const Image data = softOnTheLeft();
    const Recipe plain =
        asking({{"psf", "disk:radius=3.3"}, {"prior", "hs:weight=0.05"}, {"iterations", "20"}});
    const auto with = [&](const std::vector<Setting>& more) {
      return restore(data, recipeFromJson(toJson(withSettings(plain, more)))).image.pixels;
    };
    const Array<double> all = with({});
    const Array<double> painted =
        with({{"select", "restore:30,50,50,50,150/leave:10,50,100/restore:15,190,190"}});
    for (const auto& [x, y] : {std::pair{50, 50}, {190, 190}}) QCOMPARE(painted(x, y), all(x, y));
    for (const auto& [x, y] : {std::pair{50, 100}, {59, 100}, {120, 50}})
      QCOMPARE(painted(x, y), data.pixels(x, y));
    const Array<double> spared = with({{"select", "leave:10,50,100"}, {"region", "20,60,90,90"}});
    QCOMPARE(spared(50, 100), data.pixels(50, 100));
    QVERIFY(spared(80, 120) != data.pixels(80, 120));
    QCOMPARE(with({{"strength", "0"}}), data.pixels);
    QCOMPARE(with({{"strength", "0.5"}})(50, 50), (all(50, 50) + data.pixels(50, 50)) / 2);
  }

  void badRequestsAreRefused() {
    for (const char* text :
         {"", "subject:1", "restore:0,1,1", "leave:3,1", "keep:3,1,1", "subject:1,2/", "subject"})
      QVERIFY2(refusalOf([&] { parseSelection(text); }).contains("of the selection"), text);
    QVERIFY(refusalOf([] {
              restore(sharpScene(), asking({{"select", "subject:500,5"}}));
            }).contains("outside"));
    QVERIFY(refusalOf([] {
              restore(wholeFrame(Array<double>(Shape{40, 40, 5}, 1)), fusionAlone());
            }).contains("flat"));
  }
};

PROXLENS_SUITE(FusionTest)
#include "fusion_test.moc"
