#include <complex>
#include <numbers>

#include "core/estimate/psf/full_width.h"
#include "core/operators/blur.h"
#include "core/psf/catalogue.h"
#include "core/psf/shapes.h"
#include "core/restore/choose/blur.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

Array<double> kernelOf(const std::string& text) {
  return makePsf(parsePsf(text));
}

// The intensity at x from the axis, by a plain sum of plane waves over the aperture.
double summedOverPupil(double x, double focus, double depth) {
  constexpr double aperture = 1.25, immersion = 1.515, specimen = 1.33,
                   wavenumber = 2 * std::numbers::pi / 520;
  constexpr int steps = 120;
  std::complex<double> sum;
  for (int i = -steps; i < steps; ++i) {
    for (int j = 0; j < steps; ++j) {
      const double u = aperture * (i + 0.5) / steps,
                   squared = u * u + std::pow(aperture * (j + 0.5) / steps, 2);
      if (squared > aperture * aperture) continue;
      const double path = u * x + depth * std::sqrt(specimen * specimen - squared) -
                          focus * std::sqrt(immersion * immersion - squared);
      sum += std::polar(1.0, wavenumber * path);
    }
  }
  return std::norm(sum);
}

// In slices, from the values on the axis.
double axialWidthOf(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  const double half = finiteRange(psf).high / 2;
  double width = 0;
  for (Index z = 0; z + 1 < shape.depth; ++z) {
    const auto [low, high] = std::minmax(
        {psf(shape.width / 2, shape.height / 2, z), psf(shape.width / 2, shape.height / 2, z + 1)});
    width += std::clamp((high - half) / (high - low + 1e-300), 0.0, 1.0);
  }
  return width;
}

}  // namespace

class MicroscopeTest : public QObject {
  Q_OBJECT

 private slots:
  void gibsonLanniMatchesASumOfPlaneWaves() {
    constexpr double depth = 5000;
    const Array<double> psf =
        kernelOf("gibson-lanni:na=1.25,depth=5000,xy=20,z=250,size=61,slices=13");
    double focus = 5000, peak = 0;
    for (int tried = 5000; tried < 7500; tried += 10) {
      if (const double light = summedOverPupil(0, tried, depth); light > peak) {
        peak = light;
        focus = tried;
      }
    }
    for (Index z = 0; z < 13; ++z) {
      for (Index x = 0; x <= 30; x += 5) {
        const double wanted = summedOverPupil(20.0 * x, focus + 250.0 * (z - 6), depth) / peak;
        QCOMPARE_LT(std::abs(psf(30 + x, 30, z) / psf(30, 30, 6) - wanted), 0.015);
      }
    }
    // The aberration draws the light out to one side, which the order of the slices turns round.
    QCOMPARE_GT(std::abs(std::log(psf(30, 30, 8) / psf(30, 30, 4))), 0.2);
    const Array<double> outward =
        kernelOf("gibson-lanni:na=1.25,depth=5000,xy=20,z=250,size=61,slices=13,order=outward");
    QCOMPARE_LT(std::abs(outward(30, 30, 2) / psf(30, 30, 10) - 1), 1e-3);
  }

  void withoutAMismatchAndAtALowApertureItIsBornAndWolf() {
    const std::string optics = "na=0.25,index=1,xy=400,z=5000,size=21,slices=9";
    const Array<double> general = kernelOf("gibson-lanni:specimen=same," + optics),
                        paraxial = kernelOf("born-wolf:" + optics);
    for (Index i = 0; i < general.size(); ++i)
      QCOMPARE_LT(std::abs(general[i] - paraxial[i]), 0.02 * finiteRange(paraxial).high);
  }

  // An Airy pattern is 0.514 λ/NA wide, and its square 0.369. On the axis, sinc² is 0.886 wide and
  // its square 0.638, in units of λ/(n − √(n² − NA²)).
  void thePinholeLeadsFromTheSquareOfAiryToAiry() {
    const double axialUnit = 500 / (1.33 - std::sqrt(1.33 * 1.33 - 0.64));
    for (const auto& [pinhole, across, along] :
         {std::tuple{"0", 0.369, 0.638}, {"12", 0.514, 0.886}}) {
      const Array<double> psf = kernelOf(
          "confocal:na=0.8,index=1.33,wavelength=500,excitation=500,xy=25,z=100,size=31,slices=25,"
          "pinhole=" +
          std::string(pinhole));
      QCOMPARE_LT(std::abs(25 * fullWidthOf(psf) / (across * 500 / 0.8) - 1), 0.02);
      QCOMPARE_LT(std::abs(100 * axialWidthOf(psf) / (along * axialUnit) - 1), 0.03);
    }
  }

  void confocalIsTheLaserTimesWhatThePinholePasses() {
    const std::string optics = "specimen=same,depth=0,xy=20,z=200,size=81,slices=7,wavelength=";
    const Array<double> laser = kernelOf("gibson-lanni:" + optics + "488"),
                        emitted = kernelOf("gibson-lanni:" + optics + "520");
    Array<double> passed(emitted.shape());
    makeBlur<double>(passed.shape(), diskPsf(0.61 * 520 / 1.4 / 20), Boundary::zero)
        ->apply(emitted, passed);
    const Array<double> psf = kernelOf("confocal:" + optics + "520");
    for (Index z = 0; z < 7; ++z) {
      for (Index x = 15; x <= 40; ++x) {
        const double wanted =
            laser(x, 40, z) * passed(x, 40, z) / (laser(40, 40, 3) * passed(40, 40, 3));
        QCOMPARE_LT(std::abs(psf(x, 40, z) / psf(40, 40, 3) - wanted), 0.01);
      }
    }
  }

  // The lengths at half height are those of the Richards–Wolf integral for unpolarised light.
  void aWidefieldFileGetsABlurOfTheTrueLength() {
    for (const auto& [aperture, index, length] :
         {std::tuple{1.4, 1.515, 507.0}, {1.2, 1.333, 627.0}, {0.75, 1.0, 1370.0}}) {
      Image stack{.pixels = Array<double>(Shape{8, 8, 24})};
      stack.metadata.spacingX = 40;
      stack.metadata.spacingZ = 60;
      stack.metadata.optics = {aperture, index, {520}};
      const Array<double> psf =
          makePsf(instrumentPsf(headerOf(stack), PictureKind::micrograph, 0).value().value,
                  stack.shape(), stack.metadata);
      QCOMPARE_LT(std::abs(60 * axialWidthOf(psf) / length - 1), 0.05);
    }
  }

  void aFileWithPinholesIsConfocal() {
    Image stack{.pixels = Array<double>(Shape{8, 8, 4, 2})};
    stack.metadata.optics = {1.3, 1.515, {520, 610}, {488, 0}, {1.2, 0}};
    QCOMPARE(instrumentPsf(headerOf(stack), PictureKind::micrograph, 0).value().value.toString(),
             "confocal:na=1.3,pinhole=1.2");
    QCOMPARE(instrumentPsf(headerOf(stack), PictureKind::micrograph, 1).value().value.toString(),
             "gibson-lanni:na=1.3,wavelength=610,specimen=same,depth=0");
    stack.pixels = Array<double>(Shape{8, 8, 1, 2});
    stack.metadata.spacingX = 100;
    QCOMPARE(instrumentPsf(headerOf(stack), PictureKind::micrograph, 0).value().value.name(),
             "confocal");
  }
};

PROXLENS_SUITE(MicroscopeTest)
#include "microscope_test.moc"
