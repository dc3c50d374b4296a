#include <fmt/format.h>

#include <numeric>

#include "core/base/random.h"
#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "core/operators/resampling.h"
#include "core/psf/catalogue.h"
#include "core/psf/shapes.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/workflow/files/input_files.h"
#include "tests/support/checks.h"
#include "tests/support/frames.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

class MeasuredPsfTest : public QObject {
  Q_OBJECT

  using Cards = std::vector<std::pair<std::string, std::string>>;

  static Image frameWith(Array<double> pixels, const Cards& cards = {}) {
    Image frame = fitsFrame(std::move(pixels));
    frame.type = SampleType::float64;
    for (const auto& [keyword, value] : cards)
      frame.metadata.fitsCards.push_back(fmt::format("{:8}= {} / a comment", keyword, value));
    return frame;
  }

  // A star of 5 pixels at half maximum.
  static void addStar(Array<double>& frame, double x, double y, double flux) {
    const double scale = 4 * (std::cbrt(2.0) - 1) / 25;
    for (Index row = 0; row < frame.shape().height; ++row) {
      for (Index column = 0; column < frame.shape().width; ++column) {
        frame(column, row) +=
            flux * 2 * scale / std::numbers::pi *
            std::pow(1 + scale * std::pow(std::hypot(column - x, row - y), 2), -3);
      }
    }
  }

  static Array<double> noisySky(const Shape& shape, double level, std::uint64_t seed) {
    Array<double> sky(shape);
    Random random(seed);
    for (double& value : sky) value = level + 8 * random.normal();
    return sky;
  }

  // Of the middle 11 × 11, which holds the core with its share of the light.
  static double errorOfCore(const Array<double>& psf, const Array<double>& wanted) {
    const auto core = [](const Array<double>& kernel) {
      return crop(kernel, {kernel.shape().width / 2 - 5, kernel.shape().height / 2 - 5,
                           kernel.shape().depth / 2, 11, 11, 1});
    };
    return relativeError(core(psf), core(wanted));
  }

  static QString kindsOf(const Report& report) {
    QStringList kinds;
    for (const Flaw& flaw : report.flaws) kinds << QString::fromStdString(flaw.kind);
    return kinds.join(' ');
  }

  std::string saved(const Image& file, const char* name = "psf.fits") const {
    std::string path = (folder_ / name).string();
    writeImage(path, file, {.force = true});
    return path;
  }

  ChosenBlur blurFrom(const Image& file, const Image& data = frameWith(Array<double>({64, 64}, 1)),
                      const char* name = "psf.fits") const {
    Observer nobody;
    return chooseBlur({.data = &data, .files = diskFiles()}, recipeOf("--psf " + saved(file, name)),
                      nobody, {});
  }

  ScratchFolder folder_;

 private slots:
  void anOversampledPsfIsBroughtToThePicturesScale() {
    const Array<double> fine = moffatPsf(12, 3, 125);
    const Array<double> wanted = normalised(blockMeans(moffatPsf(15, 3, 155), 5));
    const Cards delta{{"CTYPE1", "'RA---TAN'"}, {"CDELT1", "-1.0D-4"}, {"CDELT2", "1.0E-4"}};
    const Cards turned{{"CTYPE1", "'RA---TAN'"},
                       {"CD1_1", "0.6E-4"},
                       {"CD1_2", "-0.8E-4"},
                       {"CD2_1", "0.8E-4"},
                       {"CD2_2", "0.6E-4"}};
    const Cards matrix{
        {"CUNIT1", "'deg'"}, {"CDELT1", "1."}, {"PC1_1", "2.5E-5"}, {"PC2_2", "2.5E-5"}};
    for (const auto& [own, picture] : std::vector<std::pair<Cards, Cards>>{
             {{{"OVERSAMP", "4"}}, {}},
             {{{"OVERSAMP", "2"}, {"DET_SAMP", "4"}}, {}},
             {{{"PIXELSCL", "0.09"}, {"OVERSAMP", "8"}}, delta},
             {{{"CUNIT1", "'arcsec'"}, {"CDELT1", "0.09"}, {"CDELT2", "0.09"}}, turned},
             {matrix, {{"PIXSCALE", "0.36"}}}}) {
      const ChosenBlur blur =
          blurFrom(frameWith(fine, own), frameWith(Array<double>({64, 64}, 1), picture));
      QCOMPARE(kindsOf(blur.report), "psf-voxel");
      QCOMPARE_LT(errorOfCore(blur.psf.kernels(), wanted), 0.02);
    }
    // Of even size, its centre lies between the middle pixels.
    Array<double> even(Shape{120, 120});
    for (Index i = 0; i < even.size(); ++i) {
      const Index row = i / 120;
      const double radius = std::hypot(i % 120 - 59.5, row - 59.5);
      even[i] = std::pow(1 + radius * radius * 4 * (std::cbrt(2.0) - 1) / 144, -3);
    }
    QCOMPARE_LT(errorOfCore(blurFrom(frameWith(even, {{"OVERSAMP", "4"}})).psf.kernels(), wanted),
                0.02);
  }

  void aCleanKernelIsUsedAsItIs() {
    Array<double> shifted(Shape{129, 129});
    addStar(shifted, 90, 40, 1);
    const Cards sky{{"CTYPE1", "'RA---TAN'"}, {"CDELT1", "-1E-4"}, {"CDELT2", "1E-4"}};
    const Image data = frameWith(Array<double>({64, 64}, 1), sky);
    for (const Image& file :
         {frameWith(shifted), frameWith(motionPsf(15, 30), sky), frameWith(airyPsf(1.5, 101)),
          frameWith(moffatPsf(6, 1.5, 201)), frameWith(diskPsf(9), {{"CDELT1", "1."}}),
          frameWith(moffatPsf(3, 3), {{"PIXELSCL", "0.36"}, {"OVERSAMP", "4"}})}) {
      const ChosenBlur blur = blurFrom(file, data);
      QCOMPARE(kindsOf(blur.report), "");
      QCOMPARE_LT(greatestDifference(blur.psf.kernels(), normalised(file.pixels)), 1e-8);
    }
  }

  void voxelsInAnotherUnitAreNamed() {
    const Image file{.pixels = gaussianPsf(2), .metadata = {.spacingX = 2, .spacingY = 2}};
    const Image data{.pixels = Array<double>({64, 64}, 1),
                     .metadata = {.spacingX = 2000, .spacingY = 2000}};
    const ChosenBlur blur = blurFrom(file, data, "psf.tif");
    QCOMPARE(blur.psf.shape(), file.shape());
    QVERIFY(blur.report.warnings.at(0).find("another unit") != std::string::npos);
  }

  void aStarIsCutOutOfItsFrame() {
    const Array<double> wanted = moffatPsf(5, 3, 101);
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      for (const double level : {0.0, -20.0, 5.0, 1000.0}) {
        Array<double> frame = noisySky({193, 160}, level, seed);
        addStar(frame, 130.4, 42, 1.5e5);
        addStar(frame, 40, 100, 6e4);
        frame(20, 20) = 6e4;
        for (Index i = 0; seed == 2 && i < frame.size(); ++i) frame[i] += 0.2 * (i % 193);
        for (double& value : frame) value = seed == 3 && level == 0 ? std::max(value, 0.0) : value;
        const ChosenBlur blur = blurFrom(frameWith(frame));
        QCOMPARE(kindsOf(blur.report), "psf-offset psf-position");
        QCOMPARE_LT(errorOfCore(blur.psf.kernels(), wanted), 0.05);
      }
    }
  }

  void aStarOnASubtractedSkyKeepsTheFlux() {
    const Array<double> truth = cells({96, 96}, 20000, 1);
    const Image data = fitsFrame(exposed(blurredBy(truth, "moffat:fwhm=5,beta=3"), 50, 0, 1));
    const auto sumOf = [](const Array<double>& a) { return std::reduce(a.begin(), a.end()); };
    for (const double shift : {0, 40}) {
      Array<double> frame = noisySky({193, 193}, 0, 4);
      addStar(frame, 96, 96 + shift, 1.5e5);
      Observer nobody;
      const Array<double> result = restore({.data = &data, .files = diskFiles()},
                                           recipeOf("--psf " + saved(frameWith(frame))), nobody)
                                       .image.pixels;
      QCOMPARE_LT(std::abs(sumOf(result) / sumOf(data.pixels) - 1), 0.02);
      QCOMPARE_GT(psnr(result, plus(truth, 50), 1), psnr(data.pixels, plus(truth, 50), 1) + 5);
    }
  }

  void aBeadInAFileKeepsItsHaze() {
    const Array<double> wanted =
        makePsf(parsePsf("born-wolf:na=1.2,index=1.33,xy=130,z=300,size=65,slices=25"));
    Array<double> bead = wanted;
    for (double& value : bead) value *= 1e6;
    const Image stack{.pixels = Array<double>({16, 16, 16}, 1)};
    const Array<double> psf =
        blurFrom(wholeFrame(exposed(bead, 5, 100, 1)), stack, "psf.tif").psf.kernels();
    QCOMPARE(psf.shape().depth, 25);
    const auto lightOf = [](const Array<double>& kernel, Index z) {
      return std::reduce(kernel.row(0, z), kernel.row(0, z + 1));
    };
    QCOMPARE_GT(lightOf(psf, 0) / lightOf(psf, 12),
                0.85 * lightOf(wanted, 0) / lightOf(wanted, 12));
  }
};

PROXLENS_SUITE(MeasuredPsfTest)
#include "measured_psf_test.moc"
