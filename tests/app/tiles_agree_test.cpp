// Tiles against the whole, over seeded combinations of features.
#include <QJsonArray>
#include <QJsonObject>
#include <QRegularExpression>
#include <QTest>

#include "core/base/random.h"
#include "core/metrics/quality.h"
#include "core/psf/catalogue.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/frames.h"
#include "tests/support/photographs.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// With the least cap that the program accepts.
QJsonObject tiledRun(const CliDriver& cli, const QString& command) {
  const QString refusal = cli.run(command + " --memory 1M").err;
  const QString least =
      QRegularExpression("would do is --memory (\\d+M)").match(refusal).captured(1);
  return cli.succeed(command + " --json --memory " + least).json();
}

QStringList flawsOf(const QJsonObject& run) {
  QStringList kinds;
  for (const QJsonValue flaw : run["flaws"].toArray()) kinds << flaw["kind"].toString();
  return kinds;
}

QString kindOf(const QJsonObject& run, const char* term) {
  return run[term].toString().section(':', 0, 0);
}

}  // namespace

class TilesAgreeTest : public QObject {
  Q_OBJECT

 private slots:
  void tilesChooseAndReportAsTheWholeDoes_data() {
    QTest::addColumn<int>("seed");
    for (int seed = 0; seed < 6; ++seed) QTest::addRow("%d", seed) << seed;
  }

  void tilesChooseAndReportAsTheWholeDoes() {
    QFETCH(const int, seed);
    Random random(seed);
    const bool border = seed % 2 == 1, hot = seed % 3 != 2, series = seed >= 3;
    const Shape shape{900, 330};
    Array<double> all(shape.withChannels(series ? 3 : 1));
    // A series begins with a blank time point, and its cells then move into an empty part.
    for (Index time = series ? 1 : 0; time < all.shape().channels; ++time) {
      const Array<double> patch = cells({150, 110}, time == 2 ? 300 : 1500, seed + 1);
      Array<double> light(shape);
      for (Index i = 0; i < light.size(); ++i) {
        const Index x = i % shape.width, y = i / shape.width;
        if (!series || (x < 450) != (time == 2)) light[i] = patch(x % 150, y % 110);
      }
      Array<double> frame = exposed(blurredBy(light, "gaussian:sigma=1.5"), 20, 100, seed + time);
      for (Index y = 0; y < shape.height && border; ++y)
        std::fill_n(frame.row(y), 280 - y / 8, 0.0);
      if (hot) frame(400 + static_cast<Index>(400 * random.uniform()), 150) = 40000;
      std::ranges::copy(frame, all.row(0, 0, time));
    }
    Image data = wholeFrame(all);
    data.timePoints = all.shape().channels;
    const CliDriver cli;
    cli.save("in.tif", data);
    const QString options = " --psf gaussian:sigma=1.5 --prior hs --iterations 25";
    const QJsonObject whole = cli.succeed("deblur in.tif -o whole.tif --json" + options).json();
    const QJsonObject tiled = tiledRun(cli, "deblur in.tif -o tiled.tif" + options);
    QVERIFY(whole["tiles"].toInt() == 1 && tiled["tiles"].toInt() > 1);
    QCOMPARE(flawsOf(whole).contains("outliers"), hot);
    QCOMPARE(flawsOf(whole).contains("missing"), border || series);
    QCOMPARE(flawsOf(tiled), flawsOf(whole));
    QCOMPARE(kindOf(tiled, "noise"), kindOf(whole, "noise"));
    QCOMPARE_GT(psnr(cli.load("tiled.tif").pixels, cli.load("whole.tif").pixels, 1500), 45);
  }

  void strengthsAreAlikeInTilesAndRegions() {
    const Array<double> patch = SkyScene(1).light;
    Array<double> light(Shape{960, 384});
    for (Index i = 0; i < light.size(); ++i) light[i] = patch(i % 192, i / 960 % 192);
    const CliDriver cli;
    cli.save("in.fits", exposed(blurredBy(light, "moffat:fwhm=3,size=15"), 300, 0, 1));
    const QString options =
        " --psf moffat:fwhm=3,size=15 --noise poisson:gain=1 --prior hs:weight=0.02,delta=10"
        " --iterations 30 --star-strength 0.2 --nebula-strength 0.9";
    cli.succeed("deblur in.fits -o whole.fits" + options);
    cli.succeed("deblur in.fits -o part.fits --region 100,100,200,200 --crop" + options);
    QCOMPARE_GT(tiledRun(cli, "deblur in.fits -o tiled.fits" + options)["tiles"].toInt(), 1);
    const Array<double> whole = cli.load("whole.fits").pixels;
    QCOMPARE_GT(psnr(cli.load("tiled.fits").pixels, whole, 5000), 50);
    QCOMPARE_GT(psnr(cli.load("part.fits").pixels, crop(whole, {100, 100, 0, 200, 200}), 5000), 50);
  }

  void tilesAreCheckedAsTheWholeIs() {
    const CliDriver cli;
    const Image data = starsBesideSharpBars({900, 330});
    cli.save("in.tif", data);
    const QString named = " --psf gaussian:sigma=2 --iterations 20";
    const QJsonArray whole =
        cli.succeed("deblur in.tif -o whole.tif --json" + named).json()["checks"].toArray();
    const QJsonObject tiled = tiledRun(cli, "deblur in.tif -o tiled.tif" + named);
    QVERIFY(tiled["tiles"].toInt() > 1);
    QCOMPARE(tiled["checks"].toArray().size(), whole.size());
    for (const QJsonValue& sharpness : {whole[0], tiled["checks"][0]}) {
      QCOMPARE(sharpness["check"].toString(), "sharpness");
      QVERIFY(!sharpness["passed"].toBool(true));
      const QString text = sharpness["description"].toString();
      QCOMPARE_GT(QRegularExpression("x = (\\d+)").match(text).captured(1).toInt() % 240, 100);
    }

    const QJsonObject found =
        tiledRun(cli, "deblur in.tif -o left.tif --psf stars --iterations 20");
    QCOMPARE(found["decisions"].toArray().last()["setting"].toString(), "tiles");
    QVERIFY(!found["rejected"].toArray().isEmpty());
    QCOMPARE(cli.load("left.tif").pixels, data.pixels);
  }

  void theFusionAndASelectionAreAlikeInTiles() {
    const Array<double> patch =
        photographed(sharpPhotograph(300), makePsf(parsePsf("disk:radius=3"))).pixels;
    Image data{.pixels = Array<double>(Shape{1500, 300}), .type = SampleType::uint8};
    for (Index i = 0; i < data.pixels.size(); ++i) data.pixels[i] = patch(i % 300, i / 1500);
    const CliDriver cli;
    cli.save("in.png", data);
    const QString options = " --psf none --fusion learned --select leave:20,1200,150";
    cli.succeed("deblur in.png -o whole.png" + options);
    QCOMPARE_GT(tiledRun(cli, "deblur in.png -o tiled.png" + options)["tiles"].toInt(), 1);
    const Array<double> whole = cli.load("whole.png").pixels, tiled = cli.load("tiled.png").pixels;
    QCOMPARE_GT(psnr(tiled, whole, 255), psnr(data.pixels, whole, 255) + 15);
    const Region left{1190, 140, 0, 20, 20};
    QCOMPARE(crop(tiled, left), crop(data.pixels, left));
  }

  void tilesKeepTheLearnedPrior() {
    const CliDriver cli;
    cli.save("in.png", photographed(sharpPhotograph(400), makePsf(parsePsf("disk:radius=2"))));
    const QJsonObject tiled =
        tiledRun(cli, "deblur in.png -o out.png --psf disk:radius=2 --iterations 12");
    QCOMPARE(kindOf(tiled, "prior"), "learned");
  }
};

PROXLENS_SUITE(TilesAgreeTest)
#include "tiles_agree_test.moc"
