#include "core/base/random.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/statistics.h"
#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "core/psf/background.h"
#include "core/psf/catalogue.h"
#include "core/psf/measured.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/restore.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/tiles/restore_tiles.h"
#include "tests/support/checks.h"
#include "tests/support/frames.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

const std::string seeing = "moffat:fwhm=4,size=31";
const std::string soft = "gaussian:sigma=2";
const std::string deep = "gaussian:sigma=1.6,sigma-z=1.5";

Result restored(const Image& data, const std::string& options) {
  Observer nobody;
  return restore({.data = &data, .files = diskFiles()}, recipeOf(options), nobody);
}

QString flawsOf(const Result& result) {
  QStringList kinds;
  for (const Flaw& flaw : result.report.flaws)
    kinds << QString::fromStdString(flaw.kind + (flaw.handled ? "" : "?"));
  return kinds.join(' ');
}

double decibels(const Array<double>& picture, const Array<double>& truth) {
  return psnr(picture, truth, 1);
}

bool repeats(const Image& data, const Result& result) {
  Observer nobody;
  return restore({.data = &data, .files = diskFiles()}, recipeFromJson(toJson(result.recipe)),
                 nobody)
             .image.pixels == result.image.pixels;
}

struct CellFrame {
  explicit CellFrame(std::uint64_t seed, const Shape& shape = {128, 128}, double peak = 600)
      : truth(plus(cells(shape, peak, seed), 150)),
        data(wholeFrame(
            exposed(blurredBy(plus(truth, -150), shape.depth > 1 ? deep : soft), 50, 100, seed))) {}

  Array<double> truth;
  Image data;
};

Image softPicture(Image& truth) {
  const Simulated scene = blurredBlocks({120, 110, 1, 3}, soft, "gaussian:sigma=1");
  truth = scene.truth;
  Image data = wholeFrame(scene.data.pixels, 255);
  data.colour = true;
  return data;
}

// Of the light above the sky, the mean share that lies in the 3 × 3 core of the first stars.
double coreShare(const Array<double>& picture, double sky, const SkyScene& scene, std::size_t count,
                 Index channel = 0) {
  const Array<double> light = plus(picture, -sky);
  double sum = 0;
  for (std::size_t i = 0; i < count; ++i)
    sum +=
        sumAround(light, scene.stars[i], 1, channel) / sumAround(light, scene.stars[i], 9, channel);
  return sum / static_cast<double>(count);
}

int peaksOver(const Array<double>& values, double level) {
  int count = 0;
  for (Index y = 1; y + 1 < values.shape().height; ++y) {
    for (Index x = 1; x + 1 < values.shape().width; ++x) {
      bool highest = values(x, y) > level;
      for (int i = 0; i < 9; ++i)
        highest = highest && values(x + i % 3 - 1, y + i / 3 - 1) <= values(x, y);
      count += highest ? 1 : 0;
    }
  }
  return count;
}

}  // namespace

class FlawsTest : public QObject {
  Q_OBJECT

 private slots:
  void tilesHandleThemToo() {
    CellFrame frame(1);
    Array<double> light(Shape{700, 600});
    for (Index i = 0; i < light.size(); ++i)
      light[i] = frame.truth(i % 700 % 128, i / 700 % 128) - 150;
    frame.truth = plus(light, 150);
    frame.data = wholeFrame(exposed(blurredBy(light, soft), 50, 100, 1));
    for (Index i = 0; i < 40; ++i) frame.data.pixels(17 * i + 3, 14 * i + 30) = 20000;
    std::fill_n(frame.data.pixels.row(0), 700 * 20, 0);
    std::fill_n(frame.truth.row(0), 700 * 20, 0);
    const ScratchFolder folder;
    const FileJob job{.output = (folder / "out.tif").string()};
    MemorySource source(frame.data);
    Observer nobody;
    const Tiling tiling{.budget = {.bytes = 24 << 20}, .psfShape = {17, 17}};
    QCOMPARE_GT(restoreTiles(source, job, recipeOf("--psf " + soft), tiling, nobody, {}).tiles, 1);
    QCOMPARE_GT(decibels(loadInput(job.output.string()).pixels, frame.truth),
                decibels(restored(frame.data, "--psf " + soft).image.pixels, frame.truth) - 0.5);
  }

  void cleanFramesHaveNone() {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const SkyScene sky(seed);
      for (const std::string& psf : {seeing, std::string("moffat:fwhm=1.3")})
        QCOMPARE(flawsOf(restored(fitsFrame(exposed(blurredBy(sky.light, psf), 300, 0, seed)),
                                  "--psf stars --iterations 1")),
                 "");
      QCOMPARE(flawsOf(restored(CellFrame(seed).data, "--iterations 1 --psf " + soft)), "");
      // A truly dark background, as a counter of photons and as a clipped camera give it.
      const Array<double> light = blurredBy(cells({96, 96}, 40, seed), soft);
      Array<double> counts = light;
      Random random(seed);
      for (double& value : counts) value = random.poisson(value);
      for (const Array<double>& dark : {counts, exposed(light, 0, -3, seed), light})
        QCOMPARE(flawsOf(restored(wholeFrame(dark), "--iterations 1 --psf " + soft)), "");
    }
  }

  void aSharpPictureHasNoHotPixels() {
    QCOMPARE(flawsOf(restored(loadInput("sample:camera"),
                              "--iterations 1 --prior hs:weight=1 --psf " + soft)),
             "");
    const Image sharp =
        fitsFrame(exposed(blurredBy(SkyScene(1).light, "moffat:fwhm=1.6"), 300, 0, 1));
    QCOMPARE(flawsOf(restored(sharp, "--iterations 1 --psf " + seeing)), "");
  }

  void hotAndDeadPixelsAndATrackAreFilledIn() {
    const CellFrame frame(2);
    Image data = frame.data;
    Random random(5);
    for (int i = 0; i < 12; ++i)
      data.pixels(5 + 10 * i, random.integer(0, 100)) = i < 9 ? random.integer(2000, 12000) : 0;
    for (int i = 0; i < 9; ++i) data.pixels(20 + i, 110 + i / 2) += 3000;
    const Result good = restored(frame.data, "--psf " + soft),
                 result = restored(data, "--psf " + soft);
    QCOMPARE(flawsOf(result), "outliers");
    QCOMPARE(countOf(result.report.marks.outliers), 21);
    QCOMPARE_GT(decibels(result.image.pixels, frame.truth),
                decibels(good.image.pixels, frame.truth) - 0.3);
    QVERIFY(repeats(data, result));
  }

  void aFlawThatIsMissedStaysLocal() {
    const CellFrame frame(3);
    Image data = frame.data;
    for (Index i = 0; i < 25; ++i) data.pixels(60 + i % 5, 8 + i / 5) += 9000;
    const auto weightOf = [](const Image& image) {
      return *restored(image, "--iterations 1 --prior hs --flaws ignore --psf " + soft)
                  .recipe.channels[0]
                  .prior.number("weight");
    };
    QCOMPARE_LT(weightOf(data), 1.5 * weightOf(frame.data));
  }

  void settingsInFullKeepTheirPixelsAndGetAWarning() {
    Image data = CellFrame(1).data;
    for (double& value : data.pixels) value = std::min(value, 300.0);
    data.pixels(3, 100) = 0;
    std::fill_n(data.pixels.row(118), 1280, 0);
    const std::string full = "--noise gaussian --prior hs:weight=0.5 --iterations 20 --psf " + soft;
    const Result result = restored(data, full);
    QCOMPARE(flawsOf(result), "missing? outliers? saturation?");
    QVERIFY(result.image.pixels == restored(data, full + " --flaws ignore").image.pixels);
    const std::vector<std::string>& warnings = result.report.warnings;
    QVERIFY(warnings[0].ends_with("`--flaws inspect:missing=yes`.") &&
            warnings[2].ends_with("`--saturation 300`."));
    QCOMPARE(
        flawsOf(restored(data, full + " --flaws inspect:missing=yes,outliers=no --saturation 300")),
        "missing");
  }

  void aRegistrationBorderIsLeftOut() {
    const SkyScene scene(1);
    const Image clean = fitsFrame(exposed(blurredBy(scene.light, seeing), 2000, 0, 1));
    Image data = clean;
    for (Index y = 0; y < 192; ++y) {
      for (Index x = 0; x < 192; ++x) {
        // The edge is interpolated, as a rotation leaves it.
        data.pixels(x, y) *= std::clamp(std::min(x - 3 - 0.05 * y, y - 10 + 0.05 * x), 0.0, 1.0);
      }
    }
    const Result result = restored(data, "--psf stars"), good = restored(clean, "--psf stars");
    QCOMPARE(flawsOf(result), "missing");
    QCOMPARE(result.image.pixels(0, 0), 0);
    for (Index y = 20; y < 190; ++y) {
      const auto x = static_cast<Index>(6 + 0.05 * y);
      QCOMPARE_LT(std::abs(result.image.pixels(x, y) - good.image.pixels(x, y)), 90);
    }
    QVERIFY(repeats(data, result));
  }

  void barsAndTransparentPixelsAreLeftOut_data() {
    QTest::addColumn<QString>("kind");
    for (const char* kind : {"black", "white", "jpeg", "alpha"}) QTest::newRow(kind) << kind;
  }

  void barsAndTransparentPixelsAreLeftOut() {
    QFETCH(QString, kind);
    Image truth;
    Image clean = softPicture(truth), data = clean;
    if (kind == "alpha") data.alpha = Array<double>(data.shape().withChannels(1), 255);
    for (Index i = 0; i < data.pixels.size(); ++i) {
      const Index x = i % 120, y = i / 120 % 110;
      const bool hidden = kind == "alpha" ? std::hypot(x - 60, y - 55) < 25 : y < 19 || y > 93;
      if (!hidden) continue;
      data.pixels[i] = kind == "white" ? 255 : 0;
      truth.pixels[i] = NAN;
      if (kind == "alpha") data.alpha(x, y) = 0;
    }
    if (kind == "jpeg") {
      for (Image* image : {&data, &clean})
        *image = decodeImage(encodeImage(*image, ".jpg"), "bars.jpg");
    }
    const Result result = restored(data, "--psf " + soft);
    QCOMPARE(flawsOf(result), "missing");
    QCOMPARE_GT(decibels(result.image.pixels, truth.pixels),
                decibels(restored(clean, "--psf " + soft).image.pixels, truth.pixels) - 1);
  }

  void aDeskewedWedgeIsLeftOutOfAStack() {
    Image data = CellFrame(1, {48, 48, 12}).data;
    Index blank = 0;
    for (Index line = 0; line < 48 * 12; ++line) {
      const Index length = line < 48 ? 48 : 1 + line / 48;
      std::fill_n(data.pixels.data() + 48 * line, length, 0);
      blank += length;
    }
    QCOMPARE(
        countOf(restored(data, "--iterations 1 --prior none --psf " + deep).report.marks.missing),
        blank);
  }

  void anyPlateauIsSaturation() {
    const SkyScene scene(2, 6e5);
    const Array<double> light = exposed(blurredBy(scene.light, seeing), 200, 0, 2);
    const double good = coreShare(
        restored(wholeFrame(plus(light, 61440)), "--psf stars").image.pixels, 61640, scene, 4);
    for (const double unit : {1.0, 16.0, 1 / 4095.0}) {
      Image data = wholeFrame(light, 4095);
      for (double& value : data.pixels) value *= unit;
      if (unit < 1) data.type = SampleType::float32;
      const Result result = restored(data, "--psf stars");
      QCOMPARE(flawsOf(result), "saturation");
      QCOMPARE(result.recipe.saturation, 4095 * unit);
      QCOMPARE_GT(coreShare(result.image.pixels, 200 * unit, scene, 4), 0.8 * good);
      QVERIFY(repeats(data, result));
    }
  }

  void lampsInAJpegDoNotRing() {
    Image truth = blocks({120, 110});
    for (double& value : truth.pixels) value *= 0.4;
    for (const Index x : {30, 85}) truth.pixels(x, x) = 60000;
    const Image data =
        decodeImage(encodeImage(wholeFrame(blurredBy(truth.pixels, "disk:radius=5"), 255), ".jpg"),
                    "night.jpg");
    for (Index i = 0; i < data.pixels.size(); ++i)
      truth.pixels[i] = data.pixels[i] > 240 ? NAN : truth.pixels[i];
    QCOMPARE_GT(decibels(restored(data, "--psf disk:radius=5").image.pixels, truth.pixels),
                decibels(data.pixels, truth.pixels));
  }

  void aSkyBelowZeroKeepsItsStars() {
    const SkyScene scene(1);
    Image data = fitsFrame(exposed(blurredBy(scene.light, seeing), 1000, 0, 1));
    const auto skyAt = [](Index x) { return -60.0 * x / 191; };
    for (Index i = 0; i < data.pixels.size(); ++i) data.pixels[i] += skyAt(i % 192) - 1000;
    for (const std::string& psf : {std::string("stars"), seeing}) {
      const Result result = restored(data, "--psf " + psf);
      QCOMPARE(flawsOf(result), "negative");
      std::vector<double> fluxes;
      fluxes.reserve(scene.stars.size());
      for (const Spot& star : scene.stars)
        fluxes.push_back((sumAround(result.image.pixels, star, 8) - 289 * skyAt(star.x)) /
                         scene.light(star.x, star.y));
      QCOMPARE_LT(std::abs(median(fluxes) - 1), 0.06);
      QCOMPARE_LT(std::abs(sumAround(result.image.pixels, {186, 96}, 4) / 81 - skyAt(186)), 10);
      QVERIFY(repeats(data, result));
    }
  }

  void aCrowdedFieldIsSharpened() {
    Random random(4);
    Array<double> scene(Shape{160, 160});
    for (int i = 0; i < 6000; ++i)
      scene[random.integer(0, 160 * 160 - 1)] +=
          std::min(150 * std::pow(random.uniform(), -0.9), 3e4);
    Image data = fitsFrame(blurredBy(scene, "moffat:fwhm=1.6,size=15"));
    for (double& value : data.pixels) value += 500 + 5 * random.normal();
    const Result result = restored(data, "--psf stars");
    QCOMPARE(flawsOf(result), "crowding");
    QCOMPARE_GT(peaksOver(result.image.pixels, 750), peaksOver(data.pixels, 750));
    QCOMPARE_GT(decibels(result.image.pixels, plus(scene, 500)),
                decibels(data.pixels, plus(scene, 500)) + 2);
    QVERIFY(repeats(data, result));
  }

  void aBayerFrameIsRestoredInColour() {
    const SkyScene scene(1);
    Array<double> light = plus(blurredBy(scene.light, seeing), 800);
    for (Index i = 0; i < light.size(); ++i)
      light[i] *= std::array{1.0, 0.35, 0.5, 1.0}[2 * (i / 192 % 2) + i % 2];
    Image data = wholeFrame(exposed(light, 0, 200, 1));
    data.metadata.fitsCards = {"BAYERPAT= 'RGGB    '", "YBAYROFF=                    1"};
    const Result result = restored(data, "--psf auto");
    QVERIFY(flawsOf(result).startsWith("seeing mosaic") || flawsOf(result) == "mosaic");
    QCOMPARE(result.recipe.arrangement.mosaic, "GBRG");
    for (const auto& [colour, gain] : {std::pair{0, 0.5}, {1, 1.0}, {2, 0.35}})
      QCOMPARE_LT(
          std::abs((sumAround(result.image.pixels, {6, 96}, 5, colour) / 121 - 200) / 800 - gain),
          0.02);
    QVERIFY(result.image.colour && repeats(data, result));
  }

  void eachColourGetsItsSeeing() {
    const SkyScene scene(3);
    Image data = fitsFrame(Array<double>(Shape{192, 192, 1, 3}));
    data.colour = true;
    for (const auto& [colour, width] : {std::pair{0, "3"}, {1, "3.6"}, {2, "4.6"}})
      std::ranges::copy(exposed(blurredBy(scene.light, "moffat:size=31,fwhm=" + std::string(width)),
                                300, 0, colour),
                        data.pixels.row(0, 0, colour));
    const Result result = restored(data, "--psf stars");
    QCOMPARE(flawsOf(result), "seeing");
    QCOMPARE_GT(
        coreShare(data.pixels, 300, scene, 32, 0) / coreShare(data.pixels, 300, scene, 32, 2), 1.7);
    QCOMPARE_LT(coreShare(result.image.pixels, 300, scene, 32, 0) /
                    coreShare(result.image.pixels, 300, scene, 32, 2),
                1.25);
    QVERIFY(repeats(data, result));
  }

  void starsStayRoundAndAreMeasured() {
    const SkyScene scene(1);
    const Image data = fitsFrame(exposed(blurredBy(scene.light, seeing), 300, 0, 1));
    const Result result = restored(data, "--psf stars");
    const Array<double> light = plus(result.image.pixels, -300);
    for (const Spot& star : scene.stars)
      QCOMPARE_LT(light(star.x, star.y), 0.4 * sumAround(light, star, 4));
    QCOMPARE_GT(result.report.stars.size(), 10U);
    QCOMPARE_LT(std::abs(result.report.stars[0].widthBefore - 4), 0.25);
    QCOMPARE_LT(result.report.stars[0].widthAfter, 2.8);
    const double wide = restored(data, "--psf stars --star-width 3").report.stars[0].widthAfter;
    QVERIFY(wide > 3 && wide < 3.7);
  }

  void faintWideStarsAreStacked() {
    Array<double> scene(Shape{512, 512});
    for (Index i = 0; i < 16; ++i) scene(70 + 120 * (i % 4), 70 + 120 * (i / 4)) = 4000;
    const Image data = fitsFrame(exposed(blurredBy(scene, "gaussian:sigma=4.5"), 900, 0, 1));
    const std::string quick = " --iterations 1 --prior none";
    const Result result = restored(data, "--psf stars" + quick);
    QCOMPARE_GT(result.report.stars.size(), 7U);
    QCOMPARE_LT(std::abs(fullWidthOf(result.psf.kernels()) / 10.6 - 1), 0.2);
    QCOMPARE_LT(
        std::abs(restored(data, "--psf stars:x=193,y=68" + quick).report.stars.at(0).centre[0] -
                 190),
        3);
  }

  void smoothedNoiseIsNotAmplified() {
    const Image data = fitsFrame(
        blurredBy(exposed(blurredBy(SkyScene(1).light, seeing), 2000, 0, 1), "gaussian:sigma=0.8"));
    const Result result = restored(data, "--psf stars");
    const auto scatter = [](const Array<double>& values) {
      return contrastOf(crop(values, {0, 0, 0, 192, 8}));
    };
    QCOMPARE(flawsOf(result), "");
    QCOMPARE_LT(scatter(result.image.pixels), 1.5 * scatter(data.pixels));
  }

  void plainPagesCanBeCalledTime() {
    Image data = CellFrame(1, {48, 48, 4}).data;
    const std::string quick = "--iterations 1 --prior none --psf " + soft;
    QCOMPARE(flawsOf(restored(data, quick)), "axes?");
    const Result film = restored(data, quick + " --axes TYX");
    QCOMPARE(flawsOf(film), "");
    QVERIFY(film.image.timePoints == 4 && film.psf.shape().depth == 1 && repeats(data, film));
    QCOMPARE(flawsOf(restored(data, quick + " --axes ZYX")), "");
  }

  void noFrameOfABleachingSeriesEndsWorse() {
    const Array<double> first = cells({80, 80}, 2000, 1);
    Array<double> truth(Shape{80, 80, 1, 6});
    for (Index i = 0; i < truth.size(); ++i) {
      const Index time = i / first.size();
      truth[i] = first[i % first.size()] * std::exp(-0.9 * time);
    }
    Image data = wholeFrame(exposed(blurredBy(truth, soft), 2, 100, 1));
    data.timePoints = 6;
    const Result result = restored(data, "--psf " + soft);
    QCOMPARE(flawsOf(result), "fading");
    for (Index time = 0; time < 6; ++time) {
      const Array<double> wanted = plus(channelsOf(truth, time), 102);
      QCOMPARE_GT(decibels(channelsOf(result.image.pixels, time), wanted),
                  decibels(channelsOf(data.pixels, time), wanted) + 1);
    }
    QVERIFY(repeats(data, result));
  }

  void aMeasuredPsfIsMadeToFit() {
    CellFrame frame(1, {48, 48, 16}, 2000);
    frame.data.metadata = {.spacingX = 130, .spacingY = 130, .spacingZ = 300};
    const ScratchFolder folder;
    const std::string path = (folder / "psf.tif").string();
    const Array<double> wanted = makePsf(parsePsf(deep));
    const auto psfFrom = [&](const Image& file, const char* flaw) {
      writeImage(path, file, {.force = true});
      const Result result = restored(frame.data, "--iterations 1 --prior none --psf " + path);
      const Shape& shape = result.psf.shape();
      const Array<double> middle =
          crop(result.psf.kernels(),
               {shape.width / 2 - 4, shape.height / 2 - 4, shape.depth / 2 - 4, 9, 9, 9});
      const Array<double> same =
          crop(wanted, {wanted.shape().width / 2 - 4, wanted.shape().height / 2 - 4,
                        wanted.shape().depth / 2 - 4, 9, 9, 9});
      return flawsOf(result) == flaw ? relativeError(middle, same) : HUGE_VAL;
    };
    QCOMPARE_LT(psfFrom({.pixels = makePsf(parsePsf("gaussian:sigma=3.2,sigma-z=4.5")),
                         .metadata = {.spacingX = 65, .spacingY = 65, .spacingZ = 100}},
                        "psf-voxel"),
                0.05);
    QCOMPARE_LT(psfFrom({.pixels = makePsf(parsePsf("gaussian:sigma=1.04,sigma-z=1")),
                         .metadata = {.spacingX = 200, .spacingY = 200, .spacingZ = 450}},
                        "psf-voxel"),
                0.05);
    Array<double> even(Shape{15, 15, 14});
    for (Index i = 0; i < even.size(); ++i) {
      const Index y = i / 15 % 15, z = i / 225;
      even[i] = std::exp(
          -std::pow(std::hypot((i % 15 - 7) / 1.6, (y - 7) / 1.6, (z - 6.5) / 1.5), 2) / 2);
    }
    QCOMPARE_LT(psfFrom({.pixels = even}, "psf-centre"), 0.05);
    Array<double> bead = makePsf(parsePsf(deep + ",size=33"));
    for (double& value : bead) value *= 2e5;
    QCOMPARE_LT(psfFrom(wholeFrame(exposed(bead, 0, 100, 1)), "psf-offset"), 0.05);
    for (const char* clean : {"moffat:fwhm=6,beta=1.5,size=15", "box:size=9", "disk:radius=6",
                              "gaussian:sigma=4,size=9", "born-wolf:xy=130,z=300"})
      QVERIFY2(!backgroundOf(makePsf(parsePsf(clean))), clean);
  }

  void aPsfInTheOtherRowOrderIsTurnedOver() {
    const Array<double> kernel = makePsf(parsePsf("motion:length=6,angle=30"));
    const ScratchFolder folder;
    const std::string path = (folder / "psf.fits").string();
    writeImage(path, {.pixels = upsideDown(kernel), .type = SampleType::float64});
    const Result result =
        restored(fitsFrame(CellFrame(1).data.pixels), "--iterations 1 --prior none --psf " + path);
    QCOMPARE(flawsOf(result), "psf-rows");
    QCOMPARE_LT(greatestDifference(result.psf.kernels(), kernel), 1e-6);
  }

  void fewPhotonsAreCountedAsSuch() {
    const Array<double> truth = plus(cells({48, 48, 16}, 6, 1), 0.02);
    Array<double> counts = blurredBy(truth, deep);
    Random random(1);
    for (double& value : counts) value = random.poisson(value);
    const Result result = restored(wholeFrame(counts, 255), "--psf " + deep);
    QCOMPARE(flawsOf(result), "");
    QCOMPARE_GT(decibels(result.image.pixels, truth),
                decibels(blurredBy(counts, "gaussian:sigma=1,sigma-z=1"), truth));
  }
};

PROXLENS_SUITE(FlawsTest)
#include "flaws_test.moc"
