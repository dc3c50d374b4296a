#include <QLineEdit>
#include <QSignalSpy>
#include <QTest>

#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

Image readBack(const QString& path) {
  return readImage(path.toStdString());
}

// Starts a run that only Stop will end.
void runForEver(WindowDriver& driver) {
  driver.trigger("live");
  driver.choose("method/entries", "richardson-lucy");
  driver.click("advanced");
  driver.type("iterations/number", "1000000000");
  driver.type("tolerance/number", "0");
  driver.trigger("run");
  driver.waitUntil([&] {
    const Run* run = driver.session().runs().selected();
    return run != nullptr && !run->result && run->trace.size() > 5;
  });
}

}  // namespace

// Run, Pause, Step, Stop and Live, and the pixels that are saved after them.
class RunControlsTest : public QObject {
  Q_OBJECT

 private slots:
  void savedPixelsEqualTheCommandLines() {
    WindowDriver driver;
    const QString input = driver.openWithGaussianBlur("soft.tif", softBlocks());
    driver.choose("psf/entries", "disk");
    driver.type("psf/radius/number", "2,5");
    driver.choose("prior/entries", "hs");
    driver.choose("method/entries", "sgp");
    // Saved while only a preview is in view.
    driver.triggerWithFile("save", driver.path("window.tif"));
    driver.waitUntilIdle();

    const CliDriver cli;
    cli.succeed("deblur " + input + " -o cli.tif --psf disk:radius=2.5 --prior hs --method sgp");
    QVERIFY(readBack(driver.path("window.tif")).pixels == cli.load("cli.tif").pixels);
    QVERIFY(cli.load("cli.tif").pixels != readBack(input).pixels);
  }

  void stopKeepsTheLastIterateAndSavesIt() {
    WindowDriver driver;
    const QString input = driver.openWithGaussianBlur("soft.tif", softBlocks());
    runForEver(driver);
    driver.trigger("stop");
    driver.waitUntilIdle();
    const Result& result = *driver.session().runs().selected()->result;
    QCOMPARE(result.reason, StopReason::stopped);
    driver.triggerWithFile("save", driver.path("window.tif"));
    driver.waitUntilIdle();

    const CliDriver cli;
    cli.succeed(QString("deblur %1 -o cli.tif --psf gaussian --method richardson-lucy "
                        "--tolerance 0 --iterations %2")
                    .arg(input)
                    .arg(result.total.iteration));
    QVERIFY(readBack(driver.path("window.tif")).pixels == cli.load("cli.tif").pixels);
  }

  void closingEndsARunUnderWay() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    runForEver(driver);
    driver.answerNextDialog("Discard");
    QVERIFY(driver.window().close());
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().selected()->result->reason, StopReason::stopped);
  }

  void pauseHoldsAndStepAdvancesByOne() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    runForEver(driver);
    driver.trigger("pause");
    driver.waitUntilIdle();
    const auto rows = [&] { return driver.session().runs().selected()->trace.size(); };
    const std::size_t held = rows();
    QVERIFY(driver.text("status").startsWith("Paused"));
    for (const std::size_t steps : {1, 2}) {
      driver.trigger("step");
      driver.waitUntilIdle();
      QCOMPARE(rows(), held + steps);
    }
    driver.trigger("run");
    driver.waitUntil([&] { return rows() > held + 10; });
    QCOMPARE(driver.session().runs().all().size(), 1);
  }

  void liveFollowsASliderWithOneDraftAndOneUndo() {
    WindowDriver driver;
    driver.openSmallPicture();
    const Choice before = psfOf(driver);
    bool previewed = false;
    connect(&driver.session(), &Session::pictureChanged,
            [&] { previewed = previewed || driver.session().view().sketchShown(); });
    driver.slide("psf/sigma/slider", 0.6);
    driver.waitUntilIdle();
    const Choice after = psfOf(driver);
    QVERIFY(previewed && !driver.session().view().sketchShown());
    QVERIFY(*after.number("sigma") > 3);
    QCOMPARE(driver.session().runs().all().size(), 1);
    QVERIFY(driver.session().runs().selected()->settings == driver.session().settings());

    driver.trigger("undo");
    QVERIFY(psfOf(driver) == before);
    QCOMPARE(driver.find<QLineEdit>("psf/sigma/number")->text(), "1.5");
    driver.trigger("redo");
    QVERIFY(psfOf(driver) == after);
  }

  void withoutLiveAChangeWaitsForRun() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    driver.trigger("live");
    const QSignalSpy started(&driver.session(), &Session::runStarted);
    driver.type("psf/sigma/number", "1");
    driver.waitUntilIdle();
    QCOMPARE(started.size(), 0);
    QVERIFY(driver.text("status").contains("Press Run"));
    driver.trigger("run");
    QCOMPARE(started.size(), 1);
  }

  void aLargePictureShowsItsVisibleRegionFirst() {
    WindowDriver driver;
    driver.trigger("live");
    driver.openWithGaussianBlur("large.tif", blocks({1600, 1400}));
    driver.choose("psf/entries", "gaussian");
    driver.click("actualSize");
    driver.trigger("live");
    driver.waitUntil([&] { return driver.session().view().sketchShown(); });
    const Region region = driver.session().view().layers().back().region;
    const QRect seen = driver.find<PictureView>("mainView")->visiblePart().toAlignedRect();
    QCOMPARE(QRect(region.x, region.y, region.width, region.height), seen);
    QVERIFY(region.width < 1000);
  }

  void panningALargePictureMovesTheWork() {
    WindowDriver driver;
    driver.trigger("live");
    driver.openWithGaussianBlur("large.tif", blocks({2100, 2000}));
    driver.choose("psf/entries", "gaussian");
    driver.choose("prior/entries", "learned");
    driver.click("actualSize");
    driver.trigger("live");
    Session& session = driver.session();
    driver.waitUntil([&] {
      return session.runs().selected() != nullptr && session.runs().selected()->resolved;
    });
    const Region before = session.view().request().viewport;
    driver.drag(driver.find("mainView"), {100, 100}, {300, 250});
    const Region after = session.view().request().viewport;
    QVERIFY(after != before);
    driver.waitUntil([&] { return session.view().sketchShown(); });
    QCOMPARE(session.view().sketch().region, after);
    QVERIFY(!session.runs().selected()->result);
    session.runner().stop();
  }

  void thePreviewOfANewPsfIsAlreadySharper() {
    const Simulated scene = blurredBlocks({120, 100}, "disk:radius=6", "gaussian:sigma=0.5");
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", scene.data);
    driver.trigger("live");
    driver.choose("psf/entries", "disk");
    driver.type("psf/radius/number", "6");
    Picture preview;
    connect(&driver.session(), &Session::pictureChanged, [&] {
      if (driver.session().view().sketchShown()) preview = driver.session().view().layers().back();
    });
    driver.trigger("live");
    driver.waitUntil([&] { return !preview.empty(); });
    const double gain = errorSums(Array<double>(*preview.floats), scene.truth.pixels).psnr(255) -
                        errorSums(scene.data.pixels, scene.truth.pixels).psnr(255);
    QVERIFY2(gain > 1, qPrintable(QString::number(gain)));
  }
};

PROXLENS_SUITE(RunControlsTest)
#include "run_controls_test.moc"
