#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QMimeData>
#include <QSignalSpy>
#include <QSlider>
#include <QSplitter>
#include <QTest>
#include <QToolButton>
#include <QTreeWidget>

#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "core/psf/catalogue.h"
#include "core/samples/samples.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/scenes.h"
#include "tests/ui/support/window_driver.h"
#include "ui/theme/labels.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

Image softBlocks(const Shape& shape = {72, 56}) {
  return blurredBlocks(shape, "gaussian:sigma=1.5", "gaussian:sigma=1").data;
}

Image readBack(const QString& path) {
  return readImage(path.toStdString());
}

const Choice& psfOf(WindowDriver& driver) {
  return driver.session().recipe().channels[0].psf;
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
    const Run* run = driver.session().selectedRun();
    return run != nullptr && !run->result && run->trace.size() > 5;
  });
}

}  // namespace

// Deblurring in the window: from opening a picture to saving it.
class WindowTest : public QObject {
  Q_OBJECT

 private slots:
  void firstStartShowsASampleBeingRestored() {
    WindowDriver driver;
    QCOMPARE(driver.window().windowTitle(), "ProxLens");
    driver.start();
    driver.waitUntilIdle();
    const Run& run = *driver.session().selectedRun();
    QVERIFY(run.trace.back().psnr > run.trace.front().psnr + 3);
    const Chart& chart = driver.find<CurvePlot>("lowerPlot/plot")->chart();
    QCOMPARE(chart.curves.at(0).y.back(), run.trace.back().psnr);
    QVERIFY(driver.find<PictureView>("mainView")->side(1).layers.back() == Picture(run.image()));
    QCOMPARE(driver.warning(), "");
  }

  void savedPixelsEqualTheCommandLines() {
    WindowDriver driver;
    const QString input = driver.openFile("soft.tif", softBlocks());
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
    const QString input = driver.openFile("soft.tif", softBlocks());
    runForEver(driver);
    driver.trigger("stop");
    driver.waitUntilIdle();
    const Result& result = *driver.session().selectedRun()->result;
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
    driver.openFile("soft.tif", softBlocks());
    runForEver(driver);
    driver.answerNextDialog("Discard");
    QVERIFY(driver.window().close());
    driver.waitUntilIdle();
    QCOMPARE(driver.session().selectedRun()->result->reason, StopReason::stopped);
  }

  void pauseHoldsAndStepAdvancesByOne() {
    WindowDriver driver;
    driver.openFile("soft.tif", softBlocks());
    runForEver(driver);
    driver.trigger("pause");
    driver.waitUntilIdle();
    const auto rows = [&] { return driver.session().selectedRun()->trace.size(); };
    const std::size_t held = rows();
    QVERIFY(driver.text("status").startsWith("Paused"));
    for (const std::size_t steps : {1, 2}) {
      driver.trigger("step");
      driver.waitUntilIdle();
      QCOMPARE(rows(), held + steps);
    }
    driver.trigger("run");
    driver.waitUntil([&] { return rows() > held + 10; });
    QCOMPARE(driver.session().runs().size(), 1);
  }

  void liveFollowsASliderWithOneDraftAndOneUndo() {
    WindowDriver driver;
    driver.openSmallPicture();
    const Choice before = psfOf(driver);
    bool previewed = false;
    connect(&driver.session(), &Session::pictureChanged,
            [&] { previewed = previewed || driver.session().sketchShown(); });
    driver.slide("psf/sigma/slider", 0.6);
    driver.waitUntilIdle();
    const Choice after = psfOf(driver);
    QVERIFY(previewed && !driver.session().sketchShown());
    QVERIFY(*after.number("sigma") > 3);
    QCOMPARE(driver.session().runs().size(), 1);
    QVERIFY(driver.session().selectedRun()->settings == driver.session().settings());

    driver.trigger("undo");
    QVERIFY(psfOf(driver) == before);
    QCOMPARE(driver.find<QLineEdit>("psf/sigma/number")->text(), "1.5");
    driver.trigger("redo");
    QVERIFY(psfOf(driver) == after);
  }

  void withoutLiveAChangeWaitsForRun() {
    WindowDriver driver;
    driver.openFile("soft.tif", softBlocks());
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
    driver.openFile("large.tif", blocks({1600, 1400}));
    driver.choose("psf/entries", "gaussian");
    driver.click("actualSize");
    driver.trigger("live");
    driver.waitUntil([&] { return driver.session().sketchShown(); });
    const Region region = driver.session().layers().back().region;
    const QRect seen = driver.find<PictureView>("mainView")->visiblePart().toAlignedRect();
    QCOMPARE(QRect(region.x, region.y, region.width, region.height), seen);
    QVERIFY(region.width < 1000);
  }

  void thePreviewOfANewPsfIsAlreadySharper() {
    const Simulated scene = blurredBlocks({120, 100}, "disk:radius=6", "gaussian:sigma=0.5");
    WindowDriver driver;
    driver.openFile("soft.tif", scene.data);
    driver.trigger("live");
    driver.choose("psf/entries", "disk");
    driver.type("psf/radius/number", "6");
    Picture preview;
    connect(&driver.session(), &Session::pictureChanged, [&] {
      if (driver.session().sketchShown()) preview = driver.session().layers().back();
    });
    driver.trigger("live");
    driver.waitUntil([&] { return !preview.empty(); });
    const double gain = errorSums(Array<double>(*preview.floats), scene.truth.pixels).psnr(255) -
                        errorSums(scene.data.pixels, scene.truth.pixels).psnr(255);
    QVERIFY2(gain > 1, qPrintable(QString::number(gain)));
  }

  void aNewPictureKeepsOnlyWhatSuitsIt() {
    WindowDriver driver;
    driver.trigger("live");
    driver.trigger("sample:camera");
    driver.waitUntilIdle();
    driver.openFile("first.tif", softBlocks());
    driver.choose("psf/entries", "motion");
    QCOMPARE(psfOf(driver).toString(), "motion");
    driver.answerNextDialog("Discard");
    driver.start(driver.path("first.tif"));
    driver.waitUntilIdle();
    QCOMPARE(psfOf(driver).toString(), "motion");
    Image sky = softBlocks();
    sky.metadata.bottomUp = true;
    driver.openFile("sky.fits", sky);
    QCOMPARE(psfOf(driver).toString(), "stars");
  }

  void everyAutoShowsWhatItChose() {
    WindowDriver driver;
    driver.openSmallPicture();
    const Recipe chosen = *driver.session().selectedRun()->resolved;
    const auto shows = [&](const QString& form, const Choice& choice) {
      return driver.text(form + "/chosen").startsWith(toQString(choice.entry().title));
    };
    QVERIFY(shows("noise", chosen.channels[0].noise));
    QVERIFY(shows("prior", chosen.channels[0].prior));
    QVERIFY(shows("method", chosen.method));
    const QString weight = shortNumber(*chosen.channels[0].prior.number("weight"));
    QVERIFY(driver.text("prior/chosen").contains(weight));
    QVERIFY(driver.text("formula").contains(weight));

    driver.click("prior/adjust");
    QVERIFY(driver.session().recipe().channels[0].prior == chosen.channels[0].prior);
    driver.click("prior/weight/auto");
    driver.waitUntilIdle();
    QCOMPARE(driver.find<QLineEdit>("prior/weight/number")->placeholderText(),
             shortNumber(*driver.session().resolved()->channels[0].prior.number("weight")));
  }

  void aSliderStretchesToAValueBeyondItsEnds() {
    WindowDriver driver;
    driver.choose("prior/entries", "hs");
    driver.type("prior/weight/number", "5000");
    QTest::keyClick(driver.find("prior/weight/slider"), Qt::Key_Right);
    const double weight = *driver.session().recipe().channels[0].prior.number("weight");
    QVERIFY(weight > 5000 && weight < 7000);
  }

  void anUnsuitedMethodIsDisabledWithTheReason() {
    WindowDriver driver;
    driver.choose("prior/entries", "wavelet");
    const auto* methods = driver.find<QComboBox>("method/entries");
    const QModelIndex sgp = methods->model()->index(methods->findData("sgp"), 0);
    QVERIFY(!sgp.flags().testFlag(Qt::ItemIsEnabled));
    const auto reason = unsuitable(recipeOf("--prior wavelet --method sgp"));
    QCOMPARE(sgp.data(Qt::ToolTipRole).toString(), plainToolTip(toQString(*reason)));
    driver.choose("prior/entries", "hs");
    QVERIFY(sgp.flags().testFlag(Qt::ItemIsEnabled));
  }

  void draggingSetsAMotionOrADisc() {
    WindowDriver driver;
    driver.openFile("soft.tif", softBlocks());
    driver.trigger("live");
    auto* view = driver.find<PictureView>("mainView");
    const auto drag = [&](QPointF from, QPointF to) {
      driver.drag(view, view->positionOf(from).toPoint(), view->positionOf(to).toPoint());
    };
    driver.choose("psf/entries", "motion");
    driver.click("pick");
    drag({10, 30}, {18, 24});
    QVERIFY(std::abs(*psfOf(driver).number("length") - 10) < 0.3);
    QVERIFY(std::abs(*psfOf(driver).number("angle") - 36.9) < 1.5);
    driver.choose("psf/entries", "disk");
    drag({10, 30}, {13, 34});
    QVERIFY(std::abs(*psfOf(driver).number("radius") - 5) < 0.3);
    driver.waitUntilIdle();
    QVERIFY(
        driver.text("psfCaption").contains(QString::number(driver.session().psf()->shape().width)));
  }

  void clickingAStarTakesIt() {
    // Three narrow stars and one wide one.
    Image sky{.pixels = Array<double>(Shape{120, 100}), .metadata = {.bottomUp = true}};
    for (Index y = 0; y < 100; ++y) {
      for (Index x = 0; x < 120; ++x) {
        double& value = sky.pixels(x, y) = 100 + std::sin(12.9898 * x * x + 78.233 * y * y);
        for (const auto& [across, down, sigma] :
             {std::tuple{25, 25, 1.2}, {25, 75, 1.2}, {95, 75, 1.2}, {90, 28, 2.5}}) {
          value += 3000 * std::exp(-std::pow(std::hypot(x - across, y - down) / sigma, 2) / 2);
        }
      }
    }
    WindowDriver driver;
    driver.openFile("sky.fits", sky);
    QCOMPARE(psfOf(driver).name(), "stars");
    const auto peak = [&] { return finiteRange(*driver.session().psf()).high; };
    QVERIFY(peak() > 0.07);

    auto* view = driver.find<PictureView>("mainView");
    driver.click("pick");
    QTest::mouseClick(view, Qt::LeftButton, {}, view->positionOf({90.5, 28.5}).toPoint());
    driver.waitUntilIdle();
    QCOMPARE(psfOf(driver).number("x"), 90);
    QCOMPARE(psfOf(driver).number("y"), 28);
    QVERIFY(std::abs(peak() * 2 * M_PI * 2.5 * 2.5 - 1) < 0.15);
  }

  void theBlindKernelGrowsInView() {
    Image sharp = loadSample("camera");
    sharp.pixels = crop(sharp.pixels, {150, 80, 0, 200, 200});
    Simulation shake;
    shake.psfs = {parsePsf("motion:length=9,angle=40")};
    WindowDriver driver;
    QSet<qint64> shownBeforeTheSolve;
    connect(&driver.session(), &Session::psfChanged, [&] {
      const Run* run = driver.session().selectedRun();
      if (run == nullptr || run->resolved) return;
      shownBeforeTheSolve << driver.find<QLabel>("psfPicture")->pixmap().cacheKey();
    });
    driver.openFile("shaken.tif", simulate(sharp, shake).data);
    QCOMPARE(psfOf(driver).name(), "blind");
    QVERIFY(shownBeforeTheSolve.size() >= 2);
    QVERIFY(finiteRange(*driver.session().psf()).high < 0.4);
  }

  void maskedPixelsAreLeftOut() {
    Image spoilt = softBlocks();
    const double right = std::exchange(spoilt.pixels(30, 20), 5000);
    Image mask{.pixels = Array<double>(spoilt.shape()), .type = SampleType::uint8};
    mask.pixels(30, 20) = 255;
    WindowDriver driver;
    writeImage(driver.path("mask.png").toStdString(), mask);
    driver.openFile("spoilt.tif", spoilt);
    driver.click("advanced");
    driver.answerNextDialog(driver.path("mask.png"));
    driver.click("mask/browse");
    driver.waitUntilIdle();
    QVERIFY(std::abs(driver.session().selectedRun()->image()->pixels(30, 20) - right) < 50);
  }

  void aStackHasSlicesSideViewsAndAPsfForEachChannel() {
    WindowDriver driver;
    driver.trigger("live");
    driver.openFile("stack.tif", softBlocks({40, 32, 9, 2}));
    const auto shown = [&](const char* view) {
      return driver.find<PictureView>(view)->side(0).display;
    };
    QCOMPARE(shown("mainView").slice, 4);
    driver.slide("slice", 1);
    QCOMPARE(shown("mainView").slice, 8);

    auto* main = driver.find<PictureView>("mainView");
    auto* below = driver.find<PictureView>("xzView");
    QTest::mouseClick(main, Qt::LeftButton, {}, main->positionOf({5.5, 20.5}).toPoint());
    QVERIFY(shown("xzView").plane == Plane::xz && shown("zyView").plane == Plane::zy);
    QCOMPARE(shown("xzView").slice, 20);
    QCOMPARE(shown("zyView").slice, 5);
    QTest::mouseClick(below, Qt::LeftButton, {}, below->positionOf({5.5, 2.5}).toPoint());
    QCOMPARE(shown("mainView").slice, 2);
    driver.click("orthogonal");
    QVERIFY(!below->isVisible());

    driver.click("apart");
    driver.choose("channel", "Channel 2");
    driver.type("psf/sigma/number", "1");
    QCOMPARE(shown("mainView").channel, 1);
    QCOMPARE(driver.session().recipe().channels.at(0).psf.number("sigma"), 2);
    QCOMPARE(driver.session().recipe().channels.at(1).psf.number("sigma"), 1);
    driver.choose("prior/entries", "none");
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(driver.session().selectedRun()->psf->shape().channels, 2);
  }

  void zoomKeepsThePlaceUnderTheMouse() {
    WindowDriver driver;
    const Image image = softBlocks();
    driver.openFile("soft.tif", image);
    auto* view = driver.find<PictureView>("mainView");
    const QPointF mouse = view->positionOf({20.5, 25.5});
    const double fitted = view->zoom();
    QWheelEvent wheel(mouse, mouse, {}, {0, 720}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(view, &wheel);
    QCOMPARE(view->zoom(), 4 * fitted);
    QVERIFY(QLineF(view->placeAt(mouse), {20.5, 25.5}).length() < 0.01);
    QMouseEvent move(QEvent::MouseMove, mouse, mouse, {}, {}, {});
    QApplication::sendEvent(view, &move);
    QVERIFY(driver.text("reading").endsWith(shortNumber(float(image.pixels(20, 25)), 4)));
    driver.click("fit");
    QCOMPARE(view->zoom(), fitted);
  }

  void opensByDropPasteAndRecentFiles() {
    WindowDriver driver;
    driver.trigger("live");
    writeImage(driver.path("dropped.tif").toStdString(), softBlocks());
    QMimeData file;
    file.setUrls({QUrl::fromLocalFile(driver.path("dropped.tif"))});
    QDragEnterEvent enter({600, 300}, Qt::CopyAction, &file, Qt::LeftButton, {});
    QDropEvent drop({600, 300}, Qt::CopyAction, &file, Qt::LeftButton, {});
    QApplication::sendEvent(&driver.window(), &enter);
    QApplication::sendEvent(&driver.window(), &drop);
    driver.waitUntilIdle();
    QCOMPARE(driver.text("documentName"), "dropped.tif");

    QImage copied(30, 20, QImage::Format_RGB32);
    copied.fill(QColor(10, 20, 30));
    QApplication::clipboard()->setImage(copied);
    driver.trigger("paste");
    driver.waitUntilIdle();
    QCOMPARE(driver.session().document()->image->pixels(29, 19, 0, 2), 30);

    driver.restart();
    auto* recent = driver.find<QMenu>("recent");
    emit recent->aboutToShow();
    recent->actions().at(0)->trigger();
    driver.waitUntilIdle();
    QCOMPARE(driver.text("documentName"), "dropped.tif");
  }

  void aTruthTurnsTheResidualPlotIntoPsnr() {
    const Simulated scene = blurredBlocks({72, 56}, "gaussian:sigma=2", "gaussian:sigma=1");
    WindowDriver driver;
    driver.openFile("soft.tif", scene.data);
    const Chart& chart = driver.find<CurvePlot>("lowerPlot/plot")->chart();
    QCOMPARE(chart.y.label, "Residual");
    QVERIFY(driver.text("lowerPlot/note").contains("truth"));
    writeImage(driver.path("sharp.tif").toStdString(), scene.truth);
    driver.triggerWithFile("openTruth", driver.path("sharp.tif"));
    driver.waitUntilIdle();
    QCOMPARE(chart.y.label, "PSNR (dB)");
    QVERIFY(chart.curves.back().y.back() > chart.curves.back().y.front());
  }

  void badInputWarnsAndKeepsTheWork() {
    WindowDriver driver;
    driver.openFile("soft.tif", softBlocks());
    const SharedImage work = driver.session().selectedRun()->image();
    const CliDriver files;
    files.save("whole.jpg", blocks({200, 200}).pixels, SampleType::uint8);
    files.save("zero.tif", Array<double>(Shape{3, 3}));
    files.save("blank.tif", Array<double>(Shape{8, 8}, NAN));
    files.write("cut.jpg", files.read("whole.jpg").left(files.read("whole.jpg").size() / 2));
    files.write("empty.png", {});
    files.write("broken.json", "{\"version\": 1, \"method\": ");
    files.write("newer.json", "{\"version\": 99}");
    const auto warns = [&](const QString& cause) {
      driver.waitUntilIdle();
      const bool named = driver.warning().contains(cause);
      if (!named) qWarning() << cause << "is not in" << driver.warning();
      driver.click("warningBar/dismiss");
      const Run* run = driver.session().selectedRun();
      return named && run != nullptr && run->image() == work;
    };
    for (const char* name :
         {"cut.jpg", "empty.png", "blank.tif", "broken.json", "newer.json", "missing.png", "."}) {
      driver.start(files.path(name));
      QVERIFY2(warns(name), name);
    }
    driver.triggerWithFile("openTruth", files.path("zero.tif"));
    QVERIFY(warns("3×3"));
    driver.triggerWithFile("save", driver.path("result.xyz"));
    QVERIFY(warns("xyz"));
    driver.answerNextDialog(files.path("zero.tif"));
    driver.choose("psf/entries", "file");
    driver.waitUntil([&] { return !driver.warning().isEmpty(); });
    QVERIFY(warns("zero"));
  }

  void anAbsurdNumberIsRefusedAtItsField() {
    WindowDriver driver;
    driver.openFile("soft.tif", softBlocks());
    const Settings before = driver.session().settings();
    for (const char* text : {"1e9", "-1", "nan", "inf", "wide"}) {
      driver.type("psf/sigma/number", text);
      QVERIFY2(driver.text("psf/sigma/error").contains("500"), text);
      QVERIFY(driver.session().settings() == before);
    }
  }

  void namesStayText() {
    const QString name = "<b>=\"a\" & $(b)<img src=x> 画";
    WindowDriver driver;
    writeImage(driver.path(name + ".tif").toStdString(), softBlocks());
    driver.start(driver.path(name + ".tif"));
    driver.waitUntilIdle();
    driver.session().keepRun(driver.session().selectedRun()->number, name);
    driver.start(driver.path(name + ".json"));
    driver.waitUntilIdle();
    QCOMPARE(driver.text("documentName"), name + ".tif");
    QVERIFY(driver.warning().contains("<b>"));
    for (const QLabel* label : driver.window().findChildren<QLabel*>()) {
      if (label->text().contains("<b>=")) QCOMPARE(label->textFormat(), Qt::PlainText);
      QVERIFY(!label->toolTip().contains("<img"));
    }
    const QTreeWidgetItem* item = driver.find<QTreeWidget>("runList")->topLevelItem(0);
    QCOMPARE(item->text(0), name);
    QVERIFY(item->toolTip(0).contains("&lt;img"));
  }

  void everyControlHasANameAndTakesTheKeyboard() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.click("advanced");
    driver.click("simulationDetails");
    QCoreApplication::processEvents();
    int controls = 0;
    for (QWidget* widget : driver.window().findChildren<QWidget*>()) {
      const auto* button = qobject_cast<QAbstractButton*>(widget);
      const bool control = button != nullptr || widget->inherits("QSlider") ||
                           widget->inherits("QComboBox") || widget->inherits("QLineEdit");
      if (!control || !widget->isVisible()) continue;
      ++controls;
      QVERIFY2(!widget->accessibleName().isEmpty() || (button && !button->text().isEmpty()),
               qPrintable(widget->objectName()));
      QVERIFY2(widget->focusPolicy() & Qt::TabFocus, qPrintable(widget->objectName()));
    }
    QVERIFY(controls > 40);

    QSet<QKeySequence> taken;
    for (const QAction* action : driver.window().findChildren<QAction*>()) {
      for (const QKeySequence& keys : action->shortcuts()) {
        QVERIFY2(!taken.contains(keys), qPrintable(keys.toString()));
        taken << keys;
      }
    }
  }

  void theLayoutIsRemembered() {
    WindowDriver driver;
    driver.find<QSplitter>("columns")->setSizes({350, 600, 328});
    const QList<int> widths = driver.find<QSplitter>("columns")->sizes();
    QVERIFY(driver.window().close());
    driver.restart();
    QCOMPARE(driver.find<QSplitter>("columns")->sizes()[0], widths[0]);
  }
};

QTEST_MAIN(WindowTest)
#include "window_test.moc"
