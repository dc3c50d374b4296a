// Kinds of fault that users of other deconvolution tools report, each with a small input.
#include <QTest>
#include <numeric>

#include "core/metrics/quality.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/checks.h"
#include "tests/support/frames.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

double sumOf(const Array<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

bool finiteAndNonnegative(const Array<double>& values) {
  return std::ranges::all_of(values, [](double v) { return std::isfinite(v) && v >= 0; });
}

Index peakOf(const Array<double>& values) {
  return std::ranges::max_element(values) - values.begin();
}

Array<double> point(Index size, Index x, Index y, double value, double background = 0) {
  Array<double> values({size, size}, background);
  values(x, y) += value;
  return values;
}

}  // namespace

class UserFaultsTest : public QObject {
  Q_OBJECT

  const test::CliDriver cli_;
  QString warnings_;

  Array<double> blurred(const Array<double>& sharp, const QString& options) {
    cli_.save("sharp.npy", sharp);
    cli_.succeed("simulate sharp.npy -o blurred.npy --force " + options);
    return cli_.load("blurred.npy").pixels;
  }

  Array<double> restored(const Array<double>& data, const QString& options,
                         SampleType type = SampleType::float64, const QString& output = "out.npy") {
    cli_.save("data.npy", data, type);
    warnings_ = cli_.succeed("deblur data.npy --force -o " + output + " " + options).err;
    return cli_.load(output).pixels;
  }

 private slots:
  void aFrameFromZeroToOneKeepsItsLevelsIn16Bits() {
    const test::CliDriver cli;
    Array<double> frame =
        test::exposed(test::blurredBy(test::SkyScene(1).light, "moffat:fwhm=4"), 2000, 0, 1);
    cli.save("counts.fits", frame);
    for (double& value : frame) value /= 65535;
    cli.save("unit.fits", frame);
    cli.succeed("deblur counts.fits -o counts.tif --psf stars --depth 16");
    cli.succeed("deblur unit.fits -o unit.tif --psf stars --depth 16");
    QCOMPARE_GT(psnr(cli.load("unit.tif").pixels, cli.load("counts.tif").pixels, 65535), 80);
  }

  void zerosDoNotTurnIntoNaN() {
    const Array<double> zeros({32, 32});
    Array<double> block = zeros;
    for (Index y = 14; y < 18; ++y) std::fill_n(block.row(y) + 14, 4, 100);
    for (const QString options : {"", "--noise poisson", "--noise poisson --method sfbem"}) {
      QVERIFY(finiteAndNonnegative(restored(block, "--psf box:size=5 " + options)));
      QCOMPARE_LT(test::greatestDifference(restored(zeros, "--psf box:size=5 " + options), zeros),
                  1e-6);
    }
    const QString lucy = "--psf box:size=5 --noise poisson --method richardson-lucy";
    QCOMPARE_LT(std::abs(sumOf(restored(block, lucy)) - 1600), 0.1);
    QVERIFY(finiteAndNonnegative(restored(zeros, lucy)));
  }

  void roundOffDoesNotBreakPoissonSampling() {
    Array<double> disc({64, 64});
    for (Index i = 0; i < disc.size(); ++i) {
      const Index row = i / 64;
      disc[i] = std::hypot(i % 64 - 32, row - 32) < 9 ? 200 : 0;
    }
    for (const QString psf : {"gaussian:sigma=1.6", "disk:radius=12"}) {
      const Array<double> counts = blurred(disc, "--noise poisson --psf " + psf);
      QVERIFY(std::ranges::all_of(counts, [](double v) { return v >= 0 && v == std::floor(v); }));
      QCOMPARE_LT(std::abs(sumOf(counts) / sumOf(disc) - 1), 0.02);
    }
  }

  void negativePixelsUnderPoissonGetAWarning() {
    const auto data =
        blurred(point(32, 16, 16, 1000), "--psf gaussian:sigma=1 --noise gaussian:sigma=5");
    QVERIFY(finiteAndNonnegative(restored(data, "--psf gaussian:sigma=1 --noise poisson")));
    QVERIFY(warnings_.contains("negative") && warnings_.contains("raised to zero"));
  }

  void thePeakStaysPut() {
    const Array<double> sharp = point(64, 37, 20, 1000);
    for (const QString psf : {"--psf gaussian:sigma=2 ", "--psf box:size=4 "}) {
      const Array<double> data = blurred(sharp, psf);
      for (const char* path : {"", "--method richardson-lucy", "--method wiener",
                               "--boundary periodic --precision double", "--boundary reflective",
                               "--boundary zero --method fista --prior l1:weight=0.01"}) {
        QVERIFY2(peakOf(restored(data, psf + path)) == peakOf(sharp), qPrintable(psf + path));
      }
    }
  }

  void aPsfWithItsPeakInTheCornerIsRecentred() {
    cli_.save("corner.npy",
              blurred(point(64, 0, 0, 1), "--psf gaussian:sigma=2 --boundary periodic"));
    const Array<double> sharp = point(64, 37, 20, 1000);
    const Array<double> data = blurred(sharp, "--psf gaussian:sigma=2");
    QCOMPARE(peakOf(restored(data, "--psf corner.npy")), peakOf(sharp));
    QVERIFY(warnings_.contains("recentred"));
  }

  void oddSizesKeepTheirShape() {
    for (const Shape shape :
         {Shape{45, 45}, Shape{19, 17}, Shape{31, 1}, Shape{1, 31}, Shape{1, 1}}) {
      const Array<double> result = restored(test::blocks(shape).pixels, "--psf gaussian:sigma=1");
      QVERIFY(result.shape() == shape && finiteAndNonnegative(result));
    }
  }

  void anAsymmetricPsfIsNotFlipped() {
    cli_.write("comet.csv", "0,0,0\n0,5,3\n0,2,0\n");
    const Array<double> sharp = point(16, 8, 8, 100);
    const Array<double> data = blurred(sharp, "--psf comet.csv");
    QCOMPARE_LT(std::abs(data(9, 8) - 30) + std::abs(data(8, 9) - 20), 1e-4);
    const auto result = restored(data, "--psf comet.csv --method richardson-lucy --iterations 200");
    QCOMPARE_LT(test::greatestDifference(result, sharp), 1);
  }

  void theFrameDoesNotRing() {
    Array<double> ramp({112, 112});
    for (Index y = 0; y < 112; ++y) std::iota(ramp.row(y), ramp.row(y) + 112, 10 + 0.5 * y);
    const Region frame{24, 24, 0, 64, 64};
    const Range range = finiteRange(crop(ramp, frame));
    for (const QString psf : {"--psf gaussian:sigma=3", "--psf motion:length=15,angle=30"}) {
      const Array<double> result = restored(crop(blurred(ramp, psf), frame), psf);
      QCOMPARE_LT(test::greatestDifference(result, crop(ramp, frame)),
                  0.05 * (range.high - range.low));
    }
  }

  void aPsfMayBeLargerThanThePicture() {
    const Array<double> flat({16, 16}, 100);
    for (const QString boundary : {"open", "reflective", "periodic"}) {
      const auto result = restored(flat, "--psf gaussian:sigma=6,size=33 --boundary " + boundary);
      QCOMPARE_LT(test::greatestDifference(result, flat), 0.01);
    }
  }

  void restoredPeaksClipAndNeverWrap() {
    const Array<double> data = blurred(point(32, 16, 16, 300000), "--psf gaussian:sigma=1");
    QCOMPARE_GT(restored(data, "--psf gaussian:sigma=1", SampleType::uint16, "out.tif")(16, 16),
                65535);
    QCOMPARE(restored(data, "--psf gaussian:sigma=1", SampleType::uint16, "out.png")(16, 16),
             65535);
    QVERIFY(warnings_.contains("clipped"));
  }

  void depthAndPhotometrySurvive() {
    Array<double> ramp({256, 256});
    std::iota(ramp.begin(), ramp.end(), 0);
    QVERIFY(restored(ramp, "--psf none --prior none", SampleType::uint16, "out.png") == ramp);

    Array<double> spots = point(64, 16, 32, 10000);
    spots(48, 32) = 50000;
    const auto result =
        restored(blurred(spots, "--psf gaussian:sigma=2"), "--psf gaussian:sigma=2");
    const double ratio =
        sumOf(crop(result, {36, 20, 0, 25, 25})) / sumOf(crop(result, {4, 20, 0, 25, 25}));
    QCOMPARE_LT(std::abs(ratio / 5 - 1), 0.01);
  }

  void calibrationReachesTheResult() {
    Image image = test::blocks({24, 20});
    image.metadata.spacingX = image.metadata.spacingY = 110;
    image.metadata.fitsCards = {"CRVAL1  =              202.469"};
    for (const QString format : {".tif", ".fits"}) {
      cli_.save("calibrated" + format, image);
      cli_.succeed("deblur calibrated" + format + " --psf box:size=3 -o kept" + format);
    }
    QCOMPARE_LT(std::abs(cli_.load("kept.tif").metadata.spacingX - 110), 1e-3);
    QVERIFY(cli_.read("kept.fits").contains("CRVAL1  =              202.469"));
  }

  void colourAndAlphaPassThrough() {
    Image image{.pixels = Array<double>({20, 16, 1, 3}),
                .colour = true,
                .alpha = Array<double>({20, 16}, 65535),
                .type = SampleType::uint16};
    for (Index c = 0; c < 3; ++c) std::fill_n(image.pixels.row(0, 0, c), 320, 50000 - 20000 * c);
    std::fill_n(image.alpha.begin(), 100, 1234);
    cli_.save("rgba.png", image);
    for (const QString option : {"", "--linear-light"}) {
      cli_.succeed("deblur rgba.png -o out.png --force --psf disk:radius=3 " + option);
      QVERIFY(cli_.load("out.png").pixels == image.pixels);
      QVERIFY(cli_.load("out.png").alpha == image.alpha);
    }
  }

  void aClippedStarGetsNoHalo() {
    const Array<double> sharp = point(48, 24, 24, 30000, 20);
    const Array<double> data = blurred(sharp, "--psf gaussian:sigma=2 --noise gaussian:sigma=1");
    double flux = 0;
    // The error in the ring between 4 and 12 pixels from the star.
    const auto halo = [&](const QString& option) {
      const auto result = restored(data, "--psf gaussian:sigma=2 " + option, SampleType::uint8);
      flux = sumOf(result) - 20 * result.size();
      double worst = 0;
      for (Index i = 0; i < result.size(); ++i) {
        const Index row = i / 48;
        const double radius = std::hypot(i % 48 - 24, row - 24);
        if (radius >= 4 && radius <= 12) worst = std::max(worst, std::abs(result[i] - 20));
      }
      return worst;
    };
    const double leftOut = halo("");
    // Clipping took half of the star's light, and its flanks give most of that back.
    QCOMPARE_LT(std::abs(flux / 30000 - 1), 0.15);
    QCOMPARE_LT(3 * leftOut, halo("--keep-saturated"));
  }

  void interruptingKeepsTheLastIterate() {
    cli_.save("large.npy", test::blocks({1024, 1024}).pixels);
    // On a terminal, which `script` supplies, the progress bar shows when the solve is under way.
    const auto process = cli_.startShell(
        "exec script -qec 'exec proxlens-cli deblur large.npy -o last.npy --psf disk:radius=4 "
        "--noise poisson --method richardson-lucy --iterations 1000000 --tolerance 0 "
        "--trace last.csv --json > last.json' /dev/null");
    QByteArray screen;
    while (screen.count("Restoring [") < 3) {
      QVERIFY2(process->waitForReadyRead(120'000), screen + process->readAllStandardError());
      screen += process->readAllStandardOutput();
    }
    process->write("\x03");
    QCOMPARE(test::CliDriver::finish(*process).code, 130);
    const QJsonObject json = test::CliRun{.out = cli_.read("last.json")}.json();
    QCOMPARE(json["stop_reason"].toString(), "stopped");
    QCOMPARE(cli_.read("last.csv").count('\n'), json["iterations"].toInt() + 2);
    cli_.succeed(
        "deblur large.npy -o same.npy --psf disk:radius=4 --noise poisson --tolerance 0 "
        "--method richardson-lucy --iterations " +
        QString::number(json["iterations"].toInt()));
    QVERIFY(cli_.read("last.npy") == cli_.read("same.npy"));
  }
};

PROXLENS_SUITE(UserFaultsTest)

}  // namespace proxlens

#include "user_faults_test.moc"
