#include <QTest>

#include "core/blind/kernel/kernel.h"
#include "core/image/brush.h"
#include "core/io/image_file.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/region.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/files/recipe_file.h"
#include "core/workflow/tiles/restore_file.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/photographs.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

const std::string given =
    "--psf disk:radius=3 --noise gaussian:sigma=1 --prior hs:weight=0.1,delta=1 --iterations 40 ";
constexpr Region part{30, 20, 0, 60, 50, 1};

}  // namespace

class RegionTest : public QObject {
  Q_OBJECT

 private slots:
  void onlyTheRegionChanges() {
    const Simulated scene = blurredBlocks({120, 90}, "disk:radius=3", "gaussian:sigma=1");
    Array<double> restored =
        restore(scene.data, recipeOf(given + "--region 30,20,60,50")).image.pixels;
    const auto score = [&](const Array<double>& values) {
      return psnr(crop(values, part), crop(scene.truth.pixels, part), 255);
    };
    QVERIFY(score(restored) > score(scene.data.pixels) + 1);
    for (Index y = part.y; y < part.y + part.height; ++y) {
      std::copy_n(scene.data.pixels.row(y) + part.x, part.width, restored.row(y) + part.x);
    }
    QCOMPARE(restored, scene.data.pixels);
  }

  void aBlurredSubjectIsFoundBeforeASharpBackground() {
    const Image truth = sharpPhotograph(320);
    const Image shaken = photographed(truth, hookedShake());
    Image mixed = truth;
    for (Index y = 20; y < 260; ++y) {
      std::copy_n(shaken.pixels.row(y) + 20, 240, mixed.pixels.row(y) + 20);
    }
    const Result result = restore(mixed, recipeOf("--psf auto --region 20,20,240,240"));
    QVERIFY(likeness(kernelFrom(result.psf.kernels()), kernelFrom(hookedShake())) > 0.9);
  }

  void cropSavesTheRegionAlone() {
    const ScratchFolder folder;
    writeImage(folder / "in.tif",
               blurredBlocks({120, 90}, "disk:radius=3", "gaussian:sigma=1").data);
    const Image data = loadInput((folder / "in.tif").string());
    const Recipe recipe = recipeOf(given + "--region 30,20,60,50 --crop");
    Observer nobody;
    restoreFile({.input = (folder / "in.tif").string(), .output = folder / "out.tif"}, recipe,
                nobody);
    QVERIFY(greatestDifference(loadInput((folder / "out.tif").string()).pixels,
                               crop(restore(data, recipe).image.pixels, part)) < 1e-3);
  }

  void wrongRegionsAreRefused() {
    const Image data = blocks({40, 40});
    VERIFY_REFUSED(restore(data, recipeOf(given + "--region 30,0,20,20")), "not inside");
    VERIFY_REFUSED(restore(data, recipeOf(given + "--region 0,0,0,20")), "not inside");
    VERIFY_REFUSED(restore(data, recipeOf(given + "--crop")), "no region");
    VERIFY_REFUSED(parseRegion("1,2,3"), "four whole numbers");
    VERIFY_REFUSED(parseRegion("1,2,3,4.5"), "four whole numbers");
  }

  void paintedPixelsAreLeftOut() {
    const Simulated scene = blurredBlocks({64, 64}, "disk:radius=3", "gaussian:sigma=1");
    Image scratched = scene.data;
    for (Index x = 10; x <= 50; ++x) scratched.pixels(x, 30) = 4000;
    const Recipe recipe = recipeOf(given + "--mask brush:1,10,30,50,30");
    QVERIFY(greatestDifference(restore(scratched, recipe).image.pixels,
                               restore(scene.data, recipe).image.pixels) < 1e-3);
    QCOMPARE(toString(parseStrokes("brush:3,1,2/4,5,6,7,8")), "brush:3,1,2/4,5,6,7,8");
    VERIFY_REFUSED(parseStrokes("brush:3,1,2/4,5"), "Stroke 2");
  }

  void aRecipeOfVersionTwoOpensWhole() {
    const Recipe marked = recipeOf(
        "--psf auto --noise camera:distrust=0.06 --prior auto:smoothness=2 "
        "--region 30,20,60,50 --crop --mask brush:4,40,30,55,32");
    QCOMPARE(toJson(readRecipe(sourcePath("tests/data/recipes/version-2.json"))), toJson(marked));
    QVERIFY(toJson(recipeOf(given)).find("\"version\": 3") != std::string::npos);
  }
};

PROXLENS_SUITE(RegionTest)
#include "region_test.moc"
