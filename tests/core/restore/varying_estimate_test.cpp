// Blurs that vary, as they are found from stars, from a photograph and from a microscope's optics.
#include <QTest>

#include "core/array/vector_math.h"
#include "core/estimate/statistics.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/samples/samples.h"
#include "tests/support/checks.h"
#include "tests/support/photographs.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/support/varying_blurs.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

ChosenBlur psfFor(const Image& data, const Recipe& recipe) {
  Observer nobody;
  return chooseBlur({.data = &data}, recipe, nobody);
}

double relativeDifference(const Array<double>& kernel, const Array<double>& truth) {
  const Blur both({2}, {kernel, truth}, {0, 0, 0, 2});
  return std::sqrt(squaredDistance(both.nodes()[0], both.nodes()[1]) / dot(truth, truth));
}

struct CornerStars {
  double core;       // Their share of light in the core, over that of the stars in the middle.
  double fluxError;  // Of the median star.
};

CornerStars cornerStarsOf(const DrawnOutField& field, const Image& restored) {
  const Array<double> light = plus(restored.pixels, -100);
  const double middle = static_cast<double>(light.shape().width) / 2;
  std::vector<double> inner, outer, errors;
  for (std::size_t i = 0; i < field.stars.size(); ++i) {
    const Spot star = field.stars[i];
    const double radius = std::hypot(star.x - middle, star.y - middle) / std::hypot(middle, middle);
    const double flux = sumAround(light, star, 10);
    if (radius < 0.3) inner.push_back(sumAround(light, star, 1) / flux);
    if (radius < 0.75) continue;
    outer.push_back(sumAround(light, star, 1) / flux);
    errors.push_back(flux / field.fluxes[i] - 1);
  }
  return {median(outer) / median(inner), std::abs(median(errors))};
}

const std::string deepOptics = "--psf gibson-lanni:na=1.3,xy=130,z=400,size=21,slices=15";

}  // namespace

class VaryingEstimateTest : public QObject {
  Q_OBJECT

 private slots:
  void noRollIsFoundInALongStrip() {
    const Array<double> patch = sharpPhotograph(380).pixels;
    Image strip = sharpPhotograph(1);
    strip.pixels = Array<double>(Shape{2280, 96});
    for (Index i = 0; i < strip.pixels.size(); ++i)
      strip.pixels[i] = patch(i % 380, i / 2280 + i % 2280 / 380 * 56);
    const Recipe request = withSettings({}, {{"psf", "auto"}, {"iterations", "1"}});
    const Result result = restore(photographed(strip, hookedShake()), request);
    QCOMPARE(result.report.verdict->finding, Verdict::Finding::blurred);
    QVERIFY(!result.psf.varies());
  }

  void cornerStarsEndAsSharpAsThoseInTheMiddle() {
    const DrawnOutField field(320, 2.5, 1);
    const Result varied = restore(field.frame, recipeOf("--psf stars --psf-grid auto"));
    const CornerStars corners = cornerStarsOf(field, varied.image);
    QCOMPARE_GT(corners.core, 0.85);
    QCOMPARE_LT(corners.fluxError, 0.03);
    QVERIFY(findDecision(varied.report.decisions, "psf_grid") != nullptr);
    QVERIFY(psfFor(field.frame, varied.recipe).psf == varied.psf);

    const Result uniform = restore(field.frame, recipeOf("--psf stars"));
    QVERIFY(!uniform.psf.varies() && uniform.recipe.psfGrid.empty());
    QCOMPARE_LT(cornerStarsOf(field, uniform.image).core, 0.8);
  }

  void starsThatAreAlikeGiveOneKernel() {
    const DrawnOutField field(256, 1, 2);
    const ChosenBlur found = psfFor(field.frame, recipeOf("--psf stars --psf-grid auto"));
    QCOMPARE(found.recipe.psfGrid, "1x1");
    QVERIFY(found.psf == psfFor(field.frame, recipeOf("--psf stars")).psf);
  }

  void aFewStarsGiveOneKernelAndSaySo() {
    const ChosenBlur found =
        psfFor(DrawnOutField(70, 2, 3).frame, recipeOf("--psf stars --psf-grid 3x3"));
    QVERIFY(!found.psf.varies());
    QVERIFY(found.report.warnings.back().ends_with("so one kernel serves."));
  }

  void aFieldInARegionLiesWhereItWasFound() {
    const DrawnOutField field(384, 2.5, 4);
    const Blur found =
        psfFor(field.frame, recipeOf("--psf stars --psf-grid auto --region 128,128,256,256")).psf;
    const Blur truth = drawnOutCorners({13, 13}, field.frame.shape(), 1.3, 2.5);
    for (const double place : {192.0, 340.0})
      QCOMPARE_LT(relativeDifference(found.at(place, place), truth.at(place, place)), 0.12);
  }

  void aRollIsFoundAndUndone() {
    // Its edges reach into the corners, where the roll shows.
    const Image truth{
        .pixels = crop(channelsOf(loadSample("astronaut").pixels, 1), {56, 56, 0, 400, 400})};
    const Image data = rolledPhotograph(truth, 1.2);
    const std::string quickly = " --prior auto:learned=no --iterations 40";
    const Result varied = restore(data, recipeOf("--psf auto" + quickly));
    const Verdict& verdict = varied.report.verdict.value();
    QCOMPARE(verdict.chosen().variation.kind, Variation::Kind::roll);
    QCOMPARE_LT(std::abs(verdict.chosen().variation.size - 1.2), 0.4);

    const auto single = std::ranges::find_if(
        verdict.candidates, [](const Candidate& one) { return !one.blur.varies(); });
    Observer nobody;
    const Result uniform = restore({.data = &data, .psf = single->blur}, varied.recipe, nobody);
    QCOMPARE_GT(shiftedPsnr(varied.image.pixels, truth.pixels),
                shiftedPsnr(uniform.image.pixels, truth.pixels) + 1);
    QVERIFY(psfFor(data, varied.recipe).psf == varied.psf);
  }

  void aSoftLensIsFoundAndASoftBackgroundIsLeft() {
    const Image truth{
        .pixels = crop(channelsOf(loadSample("astronaut").pixels, 1), {56, 56, 0, 400, 400})};
    constexpr Shape grid{9, 9};
    std::vector<Array<double>> kernels;
    for (Index node = 0; node < grid.voxels(); ++node) {
      const Index row = node / 9;
      const double outward = std::pow(std::hypot(node % 9 - 4, row - 4), 2) / 32;
      kernels.push_back(
          makePsf(parsePsf("gaussian:size=21").set("sigma", std::hypot(0.4, 3 * outward))));
    }
    Image data{
        .pixels = underBlur(truth.pixels, {grid, std::move(kernels), wholeRegion(truth.shape())}),
        .type = SampleType::uint8};
    Random random(1);
    for (double& value : data.pixels)
      value = std::round(std::clamp(value + random.normal(), 0.0, 255.0));
    const ChosenBlur lens = psfFor(data, recipeOf("--psf auto"));
    QVERIFY(std::ranges::any_of(lens.report.verdict.value().candidates, [](const Candidate& one) {
      return one.variation.kind == Variation::Kind::corners;
    }));

    const Image cat = loadSample("chelsea");
    QVERIFY(restore(cat, recipeOf("--psf auto")).image.pixels == cat.pixels);
  }

  void aDeepSpecimenGetsAKernelForEachDepth() {
    const Image stack{.pixels = Array<double>({24, 24, 41}, 1)};
    const ChosenBlur deep = psfFor(stack, recipeOf(deepOptics + ",depth=9000"));
    const Shape grid = deep.psf.grid();
    QVERIFY(grid.width * grid.height == 1 && grid.depth > 2);
    // The 20 slices to either side span 8000 nm of the stage, and nₛ/n of that in the specimen.
    const double shallowest = 9000 - 8000 * 1.33 / 1.515;
    const Blur top = psfFor(stack, recipeOf(deepOptics + ",depth=" + std::to_string(shallowest) +
                                            " --psf-grid 1x1"))
                         .psf;
    QCOMPARE_LT(relativeDifference(deep.psf.nodes().front(), top.kernels()), 1e-4);
    QCOMPARE_GT(relativeDifference(deep.psf.nodes().back(), top.kernels()), 0.3);
    QVERIFY(psfFor(stack, deep.recipe).psf == deep.psf);

    const Blur outward = psfFor(stack, recipeOf(deepOptics + ",depth=9000,order=outward")).psf;
    QCOMPARE_GT(std::ranges::max(outward.nodes().back()),
                std::ranges::max(outward.nodes().front()));
    QVERIFY(!psfFor(stack, recipeOf(deepOptics + ",specimen=same")).psf.varies());
    QVERIFY(!psfFor(stack, recipeOf(deepOptics + " --method wiener")).psf.varies());
  }

  void whatCannotVaryIsRefused() {
    const Image data = blocks({40, 40});
    VERIFY_REFUSED(psfFor(data, recipeOf("--psf disk:radius=2 --psf-grid 3x3")), "takes no grid");
    VERIFY_REFUSED(psfFor(data, recipeOf("--psf stars --psf-grid 2x2x2")), "counts along depth");
    VERIFY_REFUSED(psfFor(blocks({9, 9, 9}), recipeOf(deepOptics + " --psf-grid 2x2")),
                   "only along the depth");
    for (const std::string method : {"wiener", "pidsplit"}) {
      VERIFY_REFUSED(checkRecipe(recipeOf("--psf stars --psf-grid auto --method " + method)),
                     "one PSF for the whole picture");
    }
    for (const std::string grid : {"3", "0x3", "3x-1", "3x3x3x3", "axb", "2.5x2"})
      VERIFY_REFUSED(recipeOf("--psf stars --psf-grid " + grid), "psf-grid must be");
    VERIFY_REFUSED(recipeOf("--psf stars --psf-grid 60x60"), "at most");
  }
};

PROXLENS_SUITE(VaryingEstimateTest)

#include "varying_estimate_test.moc"
