#include <QTest>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/base/error.h"
#include "core/psf/catalogue.h"
#include "core/psf/prepare.h"
#include "core/psf/shapes.h"
#include "core/psf/width_limit.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::greatestDifference;

Array<double> psfOf(std::string_view text, const Shape& image = {}, const Metadata& metadata = {}) {
  return makePsf(parsePsf(text), image, metadata);
}

// The value at this offset from the centre; 0 beyond the kernel.
double at(const Array<double>& psf, Index x, Index y, Index z = 0) {
  const Shape& shape = psf.shape();
  const bool inside = std::abs(x) <= shape.width / 2 && std::abs(y) <= shape.height / 2;
  return inside ? psf(shape.width / 2 + x, shape.height / 2 + y, shape.depth / 2 + z) : 0;
}

double lightMoved(const Array<double>& from, const Array<double>& to) {
  double sum = 0;
  for (Index y = -12; y <= 12; ++y) {
    for (Index x = -12; x <= 12; ++x) sum += std::abs(at(from, x, y) - at(to, x, y));
  }
  return sum / 2;
}

bool mentions(const std::vector<std::string>& warnings, std::string_view word) {
  return warnings.size() == 1 && warnings[0].find(word) != std::string::npos;
}

}  // namespace

class PsfTest : public QObject {
  Q_OBJECT

 private slots:
  void everyFormulaIsCentredAndSumsToOne() {
    for (const char* text :
         {"none", "gaussian", "gaussian:sigma=0.01", "disk:radius=0.1", "disk:radius=3.7",
          "motion:length=1,angle=0", "motion:length=9.5,angle=-70", "box", "moffat", "airy",
          "born-wolf:xy=100,z=250"}) {
      const Array<double> psf = psfOf(text);
      Array<double> turned = psf;
      std::ranges::reverse(turned);
      QVERIFY2(std::abs(std::accumulate(psf.begin(), psf.end(), 0.0) - 1) < 1e-12, text);
      QVERIFY2(std::ranges::min(psf) >= 0, text);
      QVERIFY2(psf.size() % 2 == 1 && greatestDifference(psf, turned) < 1e-12, text);
    }
  }

  void widthsMeanWhatTheySay() {
    const Array<double> gaussian = psfOf("gaussian:sigma=3");
    QCOMPARE(gaussian.shape(), (Shape{25, 25}));
    QCOMPARE(at(gaussian, 3, 0) / at(gaussian, 0, 0), std::exp(-0.5));
    const Array<double> moffat = psfOf("moffat:fwhm=6,beta=2.5");
    QCOMPARE(at(moffat, 0, 3) / at(moffat, 0, 0), 0.5);
    const Array<double> airy = psfOf("airy:radius=5");
    QVERIFY(at(airy, 3, 4) < 1e-20);
    QVERIFY(std::abs(at(airy, 6, 3) / at(airy, 0, 0) - 0.0175) < 1e-4);  // The first bright ring.
    QCOMPARE(at(psfOf("disk:radius=4.3"), 0, 0), 1 / (std::numbers::pi * 4.3 * 4.3));
    QCOMPARE(psfOf("motion:length=7,angle=0"), Array<double>(Shape{7, 1}, 1.0 / 7));
  }

  void anglesRunAnticlockwiseWithRowZeroOnTop() {
    const Array<double> streak = psfOf("motion:length=11,angle=45");
    QVERIFY(at(streak, 3, -3) > 0.05);
    QCOMPARE(at(streak, 3, 3), 0.0);
  }

  void slidersMoveSmoothly() {
    constexpr double step = 0.02;
    const auto smooth = [](double moved) { return moved > 0 && moved < 2 * step; };
    for (int i = 0; i < 400; ++i) {
      const double value = 1 + i * step;
      QVERIFY(smooth(lightMoved(diskPsf(value), diskPsf(value + step))));
      QVERIFY(smooth(lightMoved(motionPsf(value + 1, 25), motionPsf(value + 1 + step, 25))));
      QVERIFY(smooth(lightMoved(motionPsf(15, i / 2.0), motionPsf(15, (i + 1) / 2.0))));
    }
  }

  // In focus it is the Airy pattern; along the axis it is sinc², with its first zero at 2nλ/NA².
  void bornWolfHasItsKnownSections() {
    const Array<double> psf = psfOf("born-wolf:na=1,wavelength=500,index=1.5,xy=10,z=250,size=81");
    const Array<double> airy = airyPsf(0.61 * 500 / 10, 81);
    for (Index x = 0; x <= 40; ++x) {
      QVERIFY(std::abs(at(psf, x, 0) / at(psf, 0, 0) - at(airy, x, 0) / at(airy, 0, 0)) < 3e-3);
    }
    for (Index z = 1; z <= 12; ++z) {
      const double phase = std::numbers::pi * z / 6;
      const double expected = std::pow(std::sin(phase) / phase, 2);
      QVERIFY(std::abs(at(psf, 0, 0, z) / at(psf, 0, 0) - expected) < 3e-3);
    }
  }

  void voxelSizeComesFromTheFile() {
    const Shape stack{20, 20, 6};
    const Metadata calibrated{.spacingX = 130, .spacingY = 130, .spacingZ = 260};
    QCOMPARE(psfOf("born-wolf", stack, calibrated), psfOf("born-wolf:xy=130,z=260", stack));
    QCOMPARE(psfOf("gaussian:sigma=2", stack, calibrated), gaussianPsf(2, 0, 1));
    QCOMPARE(psfOf("born-wolf:xy=130", {20, 20}).shape().depth, 1);
    QVERIFY_THROWS_EXCEPTION(InputError, psfOf("born-wolf", stack));
    QVERIFY_THROWS_EXCEPTION(InputError, psfOf("born-wolf:xy=130", stack));
  }

  void impossibleKernelsAreRefused() {
    for (const char* text : {"born-wolf:na=1.4,index=1,xy=100,z=200", "born-wolf:xy=1,z=1", "disk",
                             "motion:length=5", "stars", "gaussian:sigma=500,sigma-z=500"}) {
      QVERIFY_THROWS_EXCEPTION(InputError, psfOf(text));
    }
  }

  void onlyABlurFarWiderThanThePictureIsRefused() {
    const auto refused = [](const Array<double>& psf, const Shape& picture) {
      try {
        requireRestorableWidth(psf, picture);
        return false;
      } catch (const InputError&) {
        return true;
      }
    };
    QVERIFY(!refused(boxPsf(128), {1, 1}));
    QVERIFY(refused(boxPsf(129), {1, 1}));
    QVERIFY(!refused(boxPsf(200), {3, 50}));
    QVERIFY(refused(boxPsf(201), {3, 50}));
    QVERIFY(refused(motionPsf(500, 90), {32, 32}));
    QVERIFY(refused(gaussianPsf(1, 0, 200), {32, 32, 4}));
    QVERIFY(!refused(Array<double>(Shape{5000}, 1), {1024, 1}));

    const Shape thinStack{16, 16, 3};
    QVERIFY(!refused(psfOf("born-wolf:xy=65,z=200,size=151,slices=41", thinStack), thinStack));
    Array<double> measured = gaussianPsf(2, 512);
    for (double& value : measured) value += 0.001;
    QVERIFY(!refused(measured, {16, 16}));
  }

  void aSoundFileIsOnlyScaled() {
    for (const Array<double>& psf : {motionPsf(9, 135), boxPsf(4), gaussianPsf(2), boxPsf(1)}) {
      Image file{.pixels = psf};
      for (double& value : file.pixels) value *= 255;
      const PreparedPsf prepared = preparePsf(file);
      QVERIFY(prepared.warnings.empty());
      QVERIFY(greatestDifference(prepared.psf, psf) < 1e-15);
    }
  }

  void aPeakInTheCornerIsRecentred() {
    const Array<double> psf = gaussianPsf(2, 64);
    Image file{.pixels = psf};
    for (Index y = 0; y < 64; ++y) {
      for (Index x = 0; x < 64; ++x) file.pixels(x, y) = psf((x + 32) % 64, (y + 32) % 64);
    }
    const PreparedPsf prepared = preparePsf(file);
    QVERIFY(mentions(prepared.warnings, "corner"));
    QVERIFY(greatestDifference(prepared.psf, psf) < 1e-15);
  }

  void doubtfulFilesGetAWarning() {
    Image file{.pixels = gaussianPsf(1, 21)};
    file.pixels[0] = -0.01;
    QVERIFY(mentions(preparePsf(file).warnings, "negative"));
    for (double& value : file.pixels) value = std::max(value, 0.005);
    QVERIFY(mentions(preparePsf(file).warnings, "background"));
    file.pixels = crop(gaussianPsf(1, 21), {.width = 15, .height = 21});
    QVERIFY(mentions(preparePsf(file).warnings, "3.0 pixels"));
  }

  void uselessFilesAreRefused() {
    const ImageHeader plane{.shape = {9, 9}};
    for (const Array<double>& psf : {Array<double>(Shape{3, 3}), Array<double>(Shape{3, 3}, -1),
                                     Array<double>(Shape{3, 3}, NAN), gaussianPsf(1, 3, 1)}) {
      QVERIFY_THROWS_EXCEPTION(InputError, preparePsf({.pixels = psf}, &plane));
    }
  }
};

PROXLENS_SUITE(PsfTest)

}  // namespace proxlens

#include "psf_test.moc"
