#include <QAbstractButton>
#include <QFileInfo>
#include <QTest>

#include "core/io/image_file.h"
#include "core/psf/shapes.h"
#include "core/restore/restore.h"
#include "core/workflow/files/input_files.h"
#include "tests/support/checks.h"
#include "tests/support/photographs.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/session/run_text.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

Image shaken() {
  return photographed(sharpPhotograph(192), hookedShake());
}

Image twoDepths() {
  return layeredPhotograph(sharpPhotograph(224), {0, 0, 0, 130, 224}, diskPsf(2.5), diskPsf(7));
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

    driver.click(tileTitled(driver, "Disk"));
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
    driver.click(tileTitled(driver, "Disk"));
    driver.slide("smoothness", 0.9);
    driver.waitUntilIdle();
    writeImage(driver.path("sharp.png").toStdString(), sharpPhotograph(192));
    driver.answerNextDialog("Discard");
    driver.start(driver.path("sharp.png"));
    driver.waitUntilIdle();
    QVERIFY(driver.session().recipe() == fresh);
    QVERIFY(driver.text("finding").contains("left as it is"));
    QCOMPARE(outcomeOf(*driver.session().runs().selected()), "Left as it was");
    QCOMPARE(driver.find<PictureView>("mainView")->side(1).caption, "Left as it was");
  }

  void aSubjectIsClickedAndPartsAreBrushed() {
    const Image data = twoDepths();
    WindowDriver driver;
    driver.openFile("depths.png", data);
    const Array<double> all = result(driver);
    QVERIFY(all(200, 120) != data.pixels(200, 120));

    driver.click("selectSubject");
    dragOnPicture(driver, {70, 80}, {70, 80});
    QCOMPARE(result(driver)(200, 120), data.pixels(200, 120));
    QCOMPARE(result(driver)(70, 80), all(70, 80));
    driver.click("restoreBrush");
    driver.slide("brushSize", 1);
    dragOnPicture(driver, {190, 120}, {210, 120});
    QCOMPARE(result(driver)(200, 120), all(200, 120));
    driver.click("leaveBrush");
    dragOnPicture(driver, {60, 80}, {80, 80});
    QCOMPARE(result(driver)(70, 80), data.pixels(70, 80));
    QCOMPARE(result(driver), restore(data, driver.session().recipe()).image.pixels);
    driver.click("clearSelection");
    QCOMPARE(result(driver), all);
    driver.type("strength/number", "0.5");
    QCOMPARE(result(driver)(70, 80), (all(70, 80) + data.pixels(70, 80)) / 2);
  }

  void theMapOfTheBlurIsShownAndKeptInAProject() {
    WindowDriver driver;
    driver.openFile("depths.png", twoDepths());
    const auto overlay = [&] { return driver.find<PictureView>("mainView")->overlay().picture; };
    QVERIFY(overlay().isNull());
    driver.click("blurMap");
    const QImage map = overlay();
    QVERIFY(qAlpha(map.pixel(45, 30)) > qAlpha(map.pixel(17, 20)));
    QVERIFY(qBlue(map.pixel(17, 20)) > qRed(map.pixel(17, 20)));
    driver.triggerWithFile("saveProjectAs", driver.path("depths.proxlens"));
    driver.waitUntilIdle();
    driver.restart();
    driver.start(driver.path("depths.proxlens"));
    driver.waitUntilIdle();
    driver.find<QAbstractButton>("blurMap")->setChecked(true);
    QCOMPARE(overlay(), map);
  }

  void evidenceStopsTheNetworksFromDrawing() {
    WindowDriver driver;
    driver.openFile("depths.png", twoDepths());
    QVERIFY(driver.find("invented")->isVisible());
    driver.click("evidence");
    driver.waitUntilIdle();
    const Recipe& used = driver.session().runs().selected()->result->recipe;
    QCOMPARE(used.fusion, Fusion::linear);
    QVERIFY(used.channels[0].prior.name() != "learned");
    QVERIFY(!driver.find("invented")->isVisible());
  }

  void aStreakIsNamedOnThePage() {
    const Image truth = sharpPhotograph(192), data = photographed(truth, motionPsf(11, 30));
    WindowDriver driver;
    driver.openFile("streaked.png", data);
    driver.choose("blurShape", "motion");
    driver.waitUntilIdle();
    QVERIFY(!driver.find("photo-radius")->isVisible());
    driver.type("photo-length/number", "11");
    driver.type("photo-angle/number", "30");
    driver.waitUntilIdle();
    const Result& named = *driver.session().runs().selected()->result;
    QCOMPARE(named.recipe.channels[0].psf.number("length"), 11);
    QCOMPARE(named.recipe.channels[0].psf.number("angle"), 30);
    QVERIFY(named.recipe.fuses());
    QCOMPARE_GT(gainIn({16, 16, 0, 160, 160}, named.image, data, truth), 3);
  }

  void aJpegIsSavedAsOneWithTheChosenQuality() {
    WindowDriver driver;
    driver.openFile("sharp.jpg", sharpPhotograph(192));
    QCOMPARE(outputName(*driver.session().document()), "sharp-restored.jpg");
    const auto savedSize = [&](const QString& name) {
      driver.triggerWithFile("save", driver.path(name));
      driver.waitUntilIdle();
      return QFileInfo(driver.path(name)).size();
    };
    const qint64 usual = savedSize("usual.jpg");
    driver.trigger("jpegQuality80");
    QCOMPARE_LT(savedSize("small.jpg"), 0.8 * usual);
  }
};

PROXLENS_SUITE(PhotoTest)
#include "photo_test.moc"
