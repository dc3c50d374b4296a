#include <QAbstractButton>
#include <QTest>

#include "core/io/image_file.h"
#include "core/restore/restore.h"
#include "core/workflow/files/input_files.h"
#include "tests/support/checks.h"
#include "tests/support/photographs.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

Image shaken() {
  return photographed(sharpPhotograph(192), hookedShake());
}

const Array<double>& result(WindowDriver& driver) {
  driver.waitUntilIdle();
  return driver.session().runs().selected()->image()->pixels;
}

double roughness(const Array<double>& values) {
  double sum = 0;
  for (Index i = 1; i < values.size(); ++i) sum += std::abs(values[i] - values[i - 1]);
  return sum;
}

QString tileTitled(WindowDriver& driver, const QString& title) {
  for (int number = 1;; ++number) {
    QString name = QStringLiteral("candidate%1").arg(number);
    if (driver.find<QAbstractButton>(name)->text() == title) return name;
  }
}

void dragOnPicture(WindowDriver& driver, QPointF from, QPointF to) {
  auto* view = driver.find<PictureView>("mainView");
  driver.drag(view, view->positionOf(from).toPoint(), view->positionOf(to).toPoint());
}

}  // namespace

class PhotoTest : public QObject {
  Q_OBJECT

 private slots:
  void aPhotographIsExplainedAndAnotherCandidateCanBeTaken() {
    WindowDriver driver;
    driver.openFile("shaken.png", shaken());
    QVERIFY(driver.find("photo")->isVisible());
    QVERIFY2(driver.text("finding").contains("found shake"), qPrintable(driver.text("finding")));
    QVERIFY(driver.find<QAbstractButton>("candidate1")->isChecked());
    const Array<double> first = result(driver);
    QCOMPARE(first, restore(shaken(), driver.session().recipe()).image.pixels);

    driver.click(tileTitled(driver, "Focus"));
    QVERIFY(greatestDifference(result(driver), first) > 10);
    QCOMPARE(result(driver), restore(shaken(), driver.session().recipe()).image.pixels);
    QVERIFY(driver.text("finding").startsWith("You chose missed focus"));
    QVERIFY(!driver.find<QAbstractButton>("candidate1")->isChecked());

    driver.click(tileTitled(driver, "As it is"));
    QVERIFY(greatestDifference(result(driver), shaken().pixels) < 0.01);
    driver.click("candidate1");
    QCOMPARE(result(driver), first);
  }

  void theSlidersDoWhatTheySay() {
    WindowDriver driver;
    driver.openFile("shaken.png", shaken());
    const double usual = roughness(result(driver));
    driver.slide("smoothness", 0.9);
    const double smoother = roughness(result(driver));
    QVERIFY(smoother < 0.95 * usual);
    driver.slide("halos", 1);
    QVERIFY(roughness(result(driver)) < 0.98 * smoother);
  }

  void aRectangleIsRestoredAloneAndCropped() {
    WindowDriver driver;
    driver.openFile("shaken.png", shaken());
    driver.click("region");
    dragOnPicture(driver, {20, 30}, {170, 170});
    QCOMPARE(result(driver)(5, 5), shaken().pixels(5, 5));
    QVERIFY(greatestDifference(result(driver), shaken().pixels) > 10);
    driver.click("crop");
    driver.waitUntilIdle();
    driver.triggerWithFile("save", driver.path("part.png"));
    driver.waitUntilIdle();
    const Shape saved = loadInput(driver.path("part.png").toStdString()).shape();
    QVERIFY(std::abs(saved.width - 150) <= 1 && std::abs(saved.height - 140) <= 1);
  }

  void theBrushPaintsOutAStamp() {
    Image stamped = shaken();
    for (Index x = 60; x < 100; ++x) stamped.pixels(x, 150) = 230;
    WindowDriver driver;
    driver.openFile("stamped.png", stamped);
    driver.click("brush");
    dragOnPicture(driver, {58, 150}, {102, 150});
    QVERIFY(std::abs(result(driver)(80, 150) - sharpPhotograph(192).pixels(80, 150)) < 40);
    driver.click("eraseMask");
    QVERIFY(driver.session().recipe().mask.empty());
  }

  void aNewPictureStartsAfresh() {
    WindowDriver driver;
    driver.openFile("shaken.png", shaken());
    const Recipe fresh = driver.session().recipe();
    driver.click(tileTitled(driver, "Focus"));
    driver.slide("smoothness", 0.9);
    driver.waitUntilIdle();
    writeImage(driver.path("sharp.png").toStdString(), sharpPhotograph(192));
    driver.answerNextDialog("Discard");
    driver.start(driver.path("sharp.png"));
    driver.waitUntilIdle();
    QVERIFY(driver.session().recipe() == fresh);
    QVERIFY(driver.text("finding").contains("left as it is"));
  }
};

PROXLENS_SUITE(PhotoTest)
#include "photo_test.moc"
