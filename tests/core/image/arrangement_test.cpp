#include "core/image/arrangement.h"
#include "core/image/mosaic.h"
#include "core/recipe/recipe_json.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// Each value is the number of its page.
Image numberedPages(Index count) {
  Image image{.pixels = Array<double>(Shape{3, 2, count})};
  for (Index page = 0; page < count; ++page) std::fill_n(image.pixels.row(0, page), 6, page);
  return image;
}

}  // namespace

class ArrangementTest : public QObject {
  Q_OBJECT

 private slots:
  void pagesGoOnTheAxesThatAreNamed() {
    const Image film = arranged(numberedPages(24), {.axes = checkedAxes("c2tz3")});
    QVERIFY(film.timePoints == 4 && film.shape() == (Shape{3, 2, 3, 8}));
    // Channel 1 of time point 2, slice 1.
    QCOMPARE(film.pixels(2, 1, 1, 2 * 2 + 1), 12 + 2 * 3 + 1);
    QVERIFY(arranged(film, {.axes = "C2TZ3YX"}) == film);
    QVERIFY(arranged(arranged(numberedPages(5), {.axes = "TYX"}), {.axes = "ZYX"}).pixels ==
            numberedPages(5).pixels);
  }

  void whatDoesNotFitIsRefused() {
    VERIFY_REFUSED(arranged(numberedPages(10), {.axes = "T3ZYX"}), "10 pages");
    VERIFY_REFUSED(arranged(numberedPages(10), {.axes = "TZYX"}), "Give the count");
    for (const char* axes : {"", "TTYX", "Q", "3T", "T0", "XY", "T99999999999999999999"})
      VERIFY_REFUSED(checkedAxes(axes), "cannot be read");
    VERIFY_REFUSED(recipeOf("--mosaic RGBG"), "RGGB");
    for (const char* voxel : {"0", "a", "130,", "1,2,3", "nan"})
      VERIFY_REFUSED(recipeOf("--voxel " + std::string(voxel)), "nanometres");
    VERIFY_REFUSED(arranged(blocks({8, 8, 1, 3}), {.mosaic = "RGGB"}), "one channel");
  }

  void aMosaicKeepsItsValuesInAnyRegion() {
    const Image raw = blocks({9, 8});
    const Image colour = arranged(raw, {.mosaic = "GRBG"});
    QCOMPARE(colour.pixels(3, 2, 0, 0), raw.pixels(3, 2));
    QCOMPARE(colour.pixels(3, 3, 0, 0), (raw.pixels(3, 2) + raw.pixels(3, 4)) / 2);
    MemorySource memory(raw);
    const Region part{3, 1, 0, 4, 5};
    QVERIFY(DemosaicedSource(memory, "GRBG").read(part).pixels == crop(colour.pixels, part));
    QVERIFY(arranged(colour, {.mosaic = "none"}).pixels == raw.pixels);
  }

  void aRecipeKeepsIt() {
    const Recipe recipe = recipeOf(
        "--axes t --voxel auto,300 --mosaic bggr --star-width 2 --flaws inspect:missing=no");
    QVERIFY(recipeFromJson(toJson(recipe)) == recipe);
  }
};

PROXLENS_SUITE(ArrangementTest)
#include "arrangement_test.moc"
