// Many files at once, through the window's dialog.
#include <QDir>
#include <QTest>
#include <QTreeWidget>

#include "core/io/atomic_file.h"
#include "core/io/image_file.h"
#include "core/restore/restore.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"

namespace proxlens {
namespace {

using test::WindowDriver;

void addFile(WindowDriver& driver, const QString& name) {
  driver.answerNextDialog(driver.path(name));
  driver.click("batchAdd");
}

QString runToTheEnd(WindowDriver& driver) {
  driver.click("batchStart");
  driver.waitUntil([&] { return driver.text("batchStatus").contains("restored"); });
  return driver.text("batchStatus");
}

QString stateOf(WindowDriver& driver, int row) {
  return driver.find<QTreeWidget>("batchFiles")->topLevelItem(row)->text(1);
}

}  // namespace

class BatchTest : public QObject {
  Q_OBJECT

  const Image frame_ = test::blurredBlocks({60, 50}, "box:size=3", "gaussian:sigma=1").data;

 private slots:
  void aBadFileIsReportedAndTheRestGoOn() {
    WindowDriver driver;
    driver.openSmallPicture();
    writeFile(driver.path("<b>cut.tif").toStdString(), encodeImage(frame_, ".tif").substr(0, 999),
              false);
    writeImage(driver.path("good.tif").toStdString(), frame_);
    driver.trigger("batch");
    addFile(driver, "<b>cut.tif");
    addFile(driver, "good.tif");
    QCOMPARE(runToTheEnd(driver), "1 restored, 0 skipped as done before, 1 failed.");
    QVERIFY(stateOf(driver, 0).startsWith("Failed: it is truncated"));
    const Image given = readImage(driver.path("good.tif").toStdString());
    const Image saved = readImage(driver.path("restored/good.tif").toStdString());
    QVERIFY(Array<float>(saved.pixels) ==
            Array<float>(restore(given, driver.session().recipe()).image.pixels));
    QCOMPARE(runToTheEnd(driver), "0 restored, 1 skipped as done before, 1 failed.");
  }

  void aStoppedFileDoesNotCountAsDone() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("live");
    driver.session().setRecipe(
        test::recipeOf("--psf box:size=3 --method landweber --noise gaussian:sigma=1 --iterations "
                       "1000000 --tolerance 0"));
    writeImage(driver.path("long.tif").toStdString(), frame_);
    driver.trigger("batch");
    addFile(driver, "long.tif");
    driver.click("batchStart");
    driver.waitUntil([&] { return stateOf(driver, 0).startsWith("Iteration"); });
    QCOMPARE(runToTheEnd(driver), "0 restored, 0 skipped as done before, 0 failed.");
    QCOMPARE(stateOf(driver, 0), "Stopped, and not saved");
    QVERIFY(QDir(driver.path("restored")).isEmpty());
  }
};

PROXLENS_SUITE(BatchTest)

}  // namespace proxlens

#include "batch_test.moc"
