// What becomes of values in a file of integers, and when that is worth a warning.
#include <cmath>

#include "core/io/embedded/colour_profile.h"
#include "tests/core/io/support.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using enum SampleType;

// 100 pixels of one value, but for the first.
Image even(double value, double first, SampleType type, Index channels = 1) {
  Image image{.pixels = Array<double>(Shape{10, 10, 1, channels}, value),
              .colour = channels == 3,
              .type = type};
  for (Index channel = 0; channel < channels; ++channel) image.pixels(0, 0, 0, channel) = first;
  return image;
}

double storedValue(const Image& image, const char* extension, Depth depth = Depth::automatic) {
  return rewritten(image, extension, {depth}).pixels(9, 9);
}

}  // namespace

class IntegerScaleTest : public QObject {
  Q_OBJECT

 private slots:
  void aDeepPhotographKeepsItsTones() {
    for (const char* extension : {".jpg", ".bmp", ".webp", ".png", ".tif"}) {
      const Opened copy =
          rewritten(even(257 * 100, 257 * 101, uint16, 3), extension, {Depth::bits8});
      QCOMPARE(copy.pixels(9, 9), 100.0);
      QCOMPARE(copy.warnings, "");
    }
    QCOMPARE(storedValue(even(257 * 20, 257 * 40, uint16, 3), ".bmp"), 20.0);  // It stays dark.
    QCOMPARE(storedValue(even(257 * 100, 65535, uint16), ".bmp"), 100.0);
    QCOMPARE(storedValue(even(257 * 100.5, 2e5, float32, 3), ".png"), 25828.0);
    QCOMPARE(storedValue(even(100, 255, uint8, 3), ".png", Depth::bits16), 25700.0);
  }

  void floatsUpToOneFillTheRange() {
    for (const Index channels : {1, 3}) {
      QCOMPARE(storedValue(even(0.4, 1, float32, channels), ".bmp"), 102.0);
      QCOMPARE(storedValue(even(0.4, 1, float32, channels), ".png"), 26214.0);
      QCOMPARE(storedValue(even(0.4, 6.5, float32, channels), ".bmp"), 102.0);  // With a lamp.
    }
    QCOMPARE(storedValue(even(0.4, 1, float32), ".fits", Depth::bits16), 26214.0);
    QCOMPARE(storedValue(even(2e-6, 5e-6, float32), ".bmp"), 102.0);
  }

  void countsThatFitKeepTheirUnits() {
    for (const SampleType type : {uint16, int32, float32}) {
      const Opened small = rewritten(even(7, 200, type), ".bmp");
      QVERIFY(small.pixels(9, 9) == 7 && small.warnings.isEmpty());
      const Opened large = rewritten(even(7, 3000, type), ".png");
      QVERIFY(large.pixels(9, 9) == 7 && large.pixels[0] == 3000 && large.warnings.isEmpty());
    }
    QCOMPARE(rewritten(even(0.2, 300.4, float32), ".png").pixels[0], 300.0);  // A bead in the dark.
    QCOMPARE(storedValue(even(100, 255, uint8), ".png", Depth::bits16), 100.0);
  }

  void otherCountsAreScaledAndSaySo() {
    const Opened twelveBits = rewritten(even(1638, 4000, uint16), ".bmp");
    QCOMPARE(twelveBits.pixels(9, 9), 102.0);
    QVERIFY(twelveBits.warnings.contains("4095 became 255"));
    QCOMPARE(storedValue(even(4e5, 1e6, int32), ".png"), 26214.0);
  }

  void overshootDoesNotMoveWhite() {
    for (const char* extension : {".png", ".bmp"}) {
      const Opened copy = rewritten(even(120.2, 290, float32), extension);
      QVERIFY(copy.type == uint8 && copy.pixels(9, 9) == 120 && copy.pixels[0] == 255);
      QCOMPARE(copy.warnings, "");
    }
    QCOMPARE(storedValue(even(1638.2, 4500, uint16), ".bmp"), 102.0);
  }

  void opaqueStaysOpaque() {
    Image image = even(100, 200, uint8);
    image.alpha = Array<double>(image.shape(), 255);
    QCOMPARE(rewritten(image, ".png", {Depth::bits16}).alpha[0], 65535.0);
    image = even(1000, 4000, uint16, 3);
    image.alpha = Array<double>(Shape{10, 10}, 257 * 51);
    QCOMPARE(rewritten(image, ".webp").alpha[0], 51.0);
  }

  void linearLightGetsTheCurveOfSrgb() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    for (const Index channels : {1, 3}) {
      Image light = even(0.18, 900, float32, channels);
      light.metadata.colourProfile = makeProfile(
          srgbPrimaries, [](double level) { return level; }, light.colour);
      light = rewritten(light, ".tif");
      const Opened jpeg = rewritten(light, ".jpg");
      QVERIFY(jpeg.pixels(9, 9) == 118 && jpeg.metadata.colourProfile.empty());
      QCOMPARE(jpeg.warnings, "");
      QCOMPARE_LT(std::abs(storedValue(light, ".png") - 30235), 10);
    }
  }

  void onlyClippingThatMattersIsWarnedOf() {
    const ScratchFolder folder;
    const WriteReport lamp = writeImage(folder / "a.png", even(120, 900, uint8, 3));
    QVERIFY(lamp.clipped == 1 && lamp.warnings.empty());
    QCOMPARE(rewritten(even(258, 120, uint8, 3), ".png").warnings, "");  // A white sky.
    const QString burnt = rewritten(even(400, 120, uint8, 3), ".png").warnings;
    QVERIFY(burnt.contains("99 pixels were clipped") && !burnt.contains("FITS"));
    QVERIFY(rewritten(even(100, 2e5, uint16), ".png").warnings.contains("1 pixel was clipped"));
    QVERIFY(rewritten(even(-3, 200, int16), ".png").warnings.contains("99 pixels were clipped"));
  }
};

PROXLENS_SUITE(IntegerScaleTest)

}  // namespace proxlens

#include "integer_scale_test.moc"
