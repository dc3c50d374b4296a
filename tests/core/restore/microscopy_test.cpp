#include <numeric>

#include "core/base/random.h"
#include "core/estimate/psf/psf_estimate.h"
#include "core/metrics/quality.h"
#include "core/operators/blur.h"
#include "core/psf/catalogue.h"
#include "core/psf/shapes.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/tiles/tile_plan.h"
#include "tests/support/frames.h"
#include "tests/support/paths.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

class MicroscopyTest : public QObject {
  Q_OBJECT

  static Array<double> inTheDark(const Array<double>& light, const Array<double>& psf) {
    Array<double> blurred(light.shape());
    makeBlur<double>(light.shape(), psf, Boundary::zero)->apply(light, blurred);
    for (double& value : blurred) value = std::max(value, 0.0);
    return blurred;
  }

  // A flat ellipsoid with a grain, in the middle of the stack.
  static Array<double> nucleus(const Shape& shape, double level, std::uint64_t seed) {
    Random random(seed);
    Array<double> grain(shape);
    for (double& value : grain) value = random.uniform();
    grain = inTheDark(grain, gaussianPsf(1, 0, 1));
    for (Index i = 0; i < grain.size(); ++i) {
      const auto from = [&](Index place, Index extent) { return (2.0 * place - extent) / extent; };
      const double x = from(i % shape.width, shape.width),
                   y = from(i / shape.width % shape.height, shape.height),
                   z = from(i / (shape.width * shape.height), shape.depth);
      const bool inside = 4 * x * x + 6 * y * y + std::pow(3.5 * z, 4) < 1;
      grain[i] = inside ? level * std::exp(9 * (grain[i] - 0.5)) : 0;
    }
    return grain;
  }

  static Image counted(Array<double> light, double ground, std::uint64_t seed) {
    Random random(seed);
    for (double& value : light) value = random.poisson(value + ground);
    return wholeFrame(std::move(light));
  }

  static std::string warningsFor(const std::string& psf, const Image& stack) {
    Observer nobody;
    const auto all =
        chooseBlur({.data = &stack}, recipeOf("--psf " + psf), nobody, {}).report.warnings;
    return std::accumulate(all.begin(), all.end(), std::string());
  }

 private slots:
  void theHazeOfAWidefieldStackGoes() {
    const std::string optics = "born-wolf:na=1.2,index=1.33,xy=500,z=500";
    const Array<double> light = nucleus({28, 28, 22}, 6000, 1), truth = plus(light, 105);
    const Image data = wholeFrame(
        exposed(inTheDark(light, makePsf(parsePsf(optics + ",size=55,slices=43"))), 5, 100, 1));
    const auto gainUnder = [&](const std::string& psf) {
      return psnr(restore(data, recipeOf("--psf " + psf)).image.pixels, truth, 1) -
             psnr(data.pixels, truth, 1);
    };
    QCOMPARE_GT(gainUnder(optics), 6);
    QCOMPARE_LT(gainUnder(optics + ",size=21,slices=17"), 3);
  }

  void aWidefieldKernelStaysAffordable() {
    const Choice psf = parsePsf("gibson-lanni:specimen=same,xy=100,z=300");
    const Shape stack{2048, 2048, 60};
    const Blur blur = makePsf(psf, stack);
    QCOMPARE_GT(blur.shape().depth, 60);
    QCOMPARE_LE(blur.shape().width, 129);
    QCOMPARE_LT(TilePlan(stack, blur, recipeOf("--prior hs")).leastBudget(), 2e9);
    QCOMPARE(makePsf(psf, {512, 512}).shape().depth, 1);
    // Coarse pixels make the formula slow, so its kernel stops short of what it would refuse.
    QCOMPARE_GT(
        makePsf(parsePsf("born-wolf:na=0.8,index=1,xy=1300,z=3000"), {512, 512, 200}).shape().depth,
        9);
  }

  void widefieldBeadsKeepTheirHaze() {
    const auto fromBeads = [](const Array<double>& psf, double flux) {
      Array<double> beads(Shape{110, 110, 24});
      for (const auto& [x, y] : {std::pair{30, 28}, {78, 35}, {40, 80}, {85, 84}})
        beads(x, y, 12) = flux;
      return estimatePsf(parsePsf("stars"), exposed(inTheDark(beads, psf), 5, 100, 1)).psf;
    };
    const Array<double> whole =
        makePsf(parsePsf("born-wolf:na=1.2,index=1.33,xy=110,z=400,size=121,slices=47"));
    const Array<double> psf = fromBeads(whole, 2e6);
    const Shape& shape = psf.shape();
    QCOMPARE_GE(shape.depth, 35);
    const Array<double> wanted =
        normalised(crop(whole, {60 - shape.width / 2, 60 - shape.height / 2, 23 - shape.depth / 2,
                                shape.width, shape.height, shape.depth}));
    double misplaced = 0;
    for (Index i = 0; i < psf.size(); ++i) misplaced += std::abs(psf[i] - wanted[i]) / 2;
    QCOMPARE_LT(misplaced, 0.16);
    // A confocal microscope has no haze, and none is made up.
    QCOMPARE_LT(fromBeads(makePsf(parsePsf("confocal:xy=65,z=200")), 2e5).shape().depth, 15);
  }

  void dimObjectsKeepTheirLight() {
    const std::string psf = "gaussian:sigma=1.5,sigma-z=1";
    Array<double> truth(Shape{72, 72, 9});
    for (Index i = 0; i < 3 * 72 * 72; ++i) {
      const Index x = i % 72, y = i / 72 % 72, radius = 2 + 2 * (y / 24);
      truth(x, y, 3 + i / (72 * 72)) = std::hypot(x % 24 - 12, y % 24 - 12) <= radius ? 12 : 0;
    }
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Image data = counted(blurredBy(truth, psf), 0.1, seed);
      const auto kept = [&](const Result& result, Index row) {
        const auto lightOf = [&](const Array<double>& picture) {
          const Array<double> band = plus(crop(picture, {0, 24 * row + 3, 0, 72, 19, 9}), -0.1);
          return std::reduce(band.begin(), band.end());
        };
        return lightOf(result.image.pixels) / lightOf(data.pixels);
      };
      const Result result = restore(data, recipeOf("--psf " + psf));
      for (Index row = 0; row < 3; ++row) QCOMPARE_LT(std::abs(kept(result, row) - 1), 0.03);
      QCOMPARE(restore(data, recipeFromJson(toJson(result.recipe))).image.pixels,
               result.image.pixels);
      // An objective that is stated in full gives its own minimiser.
      Recipe stated = recipeOf("--noise poisson --psf " + psf);
      stated.channels[0].prior = result.recipe.channels[0].prior;
      QCOMPARE_LT(kept(restore(data, stated), 0), 0.95);
    }
  }

  void aBrightNucleusInTheDarkKeepsItsGrain() {
    const std::string psf = "gaussian:sigma=0.5,sigma-z=0.5";
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Array<double> light = nucleus({48, 48, 20}, 300.0 * seed, seed),
                          truth = plus(light, 0.5);
      const Image data = counted(blurredBy(light, psf), 0.5, seed);
      QCOMPARE_GT(psnr(restore(data, recipeOf("--psf " + psf)).image.pixels, truth, 1),
                  psnr(data.pixels, truth, 1) + 4);
    }
  }

  void theRealConfocalNucleusGetsSharper() {
    const auto path = optionalData("deblur/instruments/nucleus_confocal.tif");
    if (!std::filesystem::exists(path)) QSKIP("The public test pictures are not there.");
    const Image data = loadInput(path.string());
    const Array<double> result =
        restore(data, recipeOf("--psf confocal:na=1.2,wavelength=455,index=1.33,excitation=405"))
            .image.pixels;
    double before = 0, after = 0;
    for (Index i = 1; i < result.size(); ++i) {
      before += std::pow(data.pixels[i] - data.pixels[i - 1], 2);
      after += std::pow(result[i] - result[i - 1], 2);
    }
    QCOMPARE_GT(after, 1.15 * before);
  }

  void clippedCellsGetTheirPeaksBack() {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Array<double> light = cells({128, 128}, 16000, seed), truth = plus(light, 105);
      const Image data =
          wholeFrame(exposed(blurredBy(light, "gaussian:sigma=2"), 5, 100, seed), 4095);
      const auto under = [&](const std::string& prior) {
        return psnr(restore(data, recipeOf("--psf gaussian:sigma=2 --prior " + prior)).image.pixels,
                    truth, 1);
      };
      QCOMPARE_GT(under("auto"), under("hs") + 1);
    }
  }

  void voxelsThatCannotBelongToTheOpticsAreNamed() {
    Image stack{.pixels = Array<double>({48, 48, 12}, 1)};
    for (const auto& [voxel, cause] : {std::pair{"xy=6500,z=300", "camera's pixel"},
                                       {"xy=1000,z=3000", "under one pixel"},
                                       {"xy=130,z=2", "z=2000"},
                                       {"xy=130,z=300000", "z=300."}}) {
      const std::string said = warningsFor(std::string("born-wolf:") + voxel, stack);
      QVERIFY2(said.find(cause) != std::string::npos, said.c_str());
    }
    for (const char* usual : {"xy=30,z=100", "xy=130,z=1000", "xy=512,z=500,na=1.2,index=1.33",
                              "xy=650,z=5000,na=0.3,index=1"})
      QCOMPARE(warningsFor(std::string("confocal:") + usual, stack), "");
    VERIFY_REFUSED(warningsFor("born-wolf:xy=1.3,z=300", stack), "xy=1300");
    VERIFY_REFUSED(warningsFor("born-wolf:xy=0.13,z=300", stack), "give 130");
    VERIFY_REFUSED(warningsFor("born-wolf:xy=130,z=300,index=1.33", stack), "cannot exceed");
    stack.metadata = {.spacingX = 0.13, .spacingY = 0.13, .spacingZ = 0.3};
    VERIFY_REFUSED(warningsFor("born-wolf", stack), "out by 1000");
  }
};

PROXLENS_SUITE(MicroscopyTest)
#include "microscopy_test.moc"
