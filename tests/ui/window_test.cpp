#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QMimeData>
#include <QSplitter>
#include <QTest>
#include <QTreeView>
#include <QWindow>

#include "core/io/image_file.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/plots/curve_plot.h"
#include "ui/theme/labels.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

// The window as a whole: its start, opening pictures, bad input, the keyboard and the layout.
class WindowTest : public QObject {
  Q_OBJECT

 private slots:
  void aSampleIsRestoredAtOnce() {
    WindowDriver driver;
    QCOMPARE(driver.window().windowTitle(), "ProxLens");
    driver.start();
    driver.click("compareSample");
    driver.waitUntilIdle();
    const Run& run = *driver.session().runs().selected();
    QVERIFY(run.trace.back().psnr > run.trace.front().psnr + 3);
    const Chart& chart = driver.find<CurvePlot>("lowerPlot/plot")->chart();
    QCOMPARE(chart.curves.at(0).y.back(), run.trace.back().psnr);
    QVERIFY(driver.find<PictureView>("mainView")->side(1).layers.back() == Picture(run.image()));
    QCOMPARE(driver.warning(), "");
  }

  void opensByDropPasteAndRecentFiles() {
    WindowDriver driver;
    driver.trigger("live");
    writeImage(driver.path("dropped.tif").toStdString(), softBlocks());
    QMimeData file;
    file.setUrls({QUrl::fromLocalFile(driver.path("dropped.tif"))});
    // Newer Qt wants a QPointF here, and older Qt has only the QPoint.
    QT_WARNING_PUSH
    QT_WARNING_DISABLE_DEPRECATED
    QDragEnterEvent enter(QPoint(600, 300), Qt::CopyAction, &file, Qt::LeftButton, {});
    QT_WARNING_POP
    QDropEvent drop({600, 300}, Qt::CopyAction, &file, Qt::LeftButton, {});
    QApplication::sendEvent(&driver.window(), &enter);
    QApplication::sendEvent(&driver.window(), &drop);
    driver.waitUntilIdle();
    QCOMPARE(driver.session().document()->name, "dropped.tif");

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
    QCOMPARE(driver.session().document()->name, "dropped.tif");
  }

  void anEmptyListOfFilesIsNoPicture() {
    WindowDriver driver;
    auto* nothing = new QMimeData;
    nothing->setUrls({});
    QApplication::clipboard()->setMimeData(nothing);
    driver.trigger("paste");
    QVERIFY(driver.warning().contains("no picture"));
  }

  void aNewPictureStartsFromTheBlurThatSuitsIt() {
    WindowDriver driver;
    driver.trigger("live");
    driver.trigger("sample:camera");
    driver.waitUntilIdle();
    driver.openWithGaussianBlur("first.tif", softBlocks());
    driver.choose("psf/entries", "motion");
    QCOMPARE(psfOf(driver).toString(), "motion");
    driver.answerNextDialog("Discard");
    driver.start(driver.path("first.tif"));
    driver.waitUntilIdle();
    QCOMPARE(psfOf(driver).toString(), "auto");
    Image sky = softBlocks();
    sky.metadata.bottomUp = true;
    driver.openFile("sky.fits", sky);
    QCOMPARE(psfOf(driver).toString(), "auto");
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().resolved()->channels[0].psf.name(), "seeing");
  }

  void aTruthTurnsTheResidualPlotIntoPsnr() {
    const Simulated scene = blurredBlocks({72, 56}, "gaussian:sigma=2", "gaussian:sigma=1");
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", scene.data);
    const Chart& chart = driver.find<CurvePlot>("lowerPlot/plot")->chart();
    QCOMPARE(chart.y.label, "Residual");
    QVERIFY(driver.text("lowerPlot/note").contains("truth"));
    const auto* selector = driver.find<QComboBox>("lowerPlot/quantity");
    QCOMPARE(selector->currentText(), "Residual");
    QVERIFY(!selector->model()
                 ->index(selector->findText("PSNR (dB)"), 0)
                 .flags()
                 .testFlag(Qt::ItemIsEnabled));
    writeImage(driver.path("sharp.tif").toStdString(), scene.truth);
    driver.triggerWithFile("openTruth", driver.path("sharp.tif"));
    driver.waitUntilIdle();
    QCOMPARE(chart.y.label, "PSNR (dB)");
    QCOMPARE(selector->currentText(), "PSNR (dB)");
    QVERIFY(chart.curves.back().y.back() > chart.curves.back().y.front());
  }

  void badInputWarnsAndKeepsTheWork() {
    WindowDriver driver;
    driver.openFile("soft.tif", softBlocks());
    driver.workbench().showPage("settings");
    const SharedImage work = driver.session().runs().selected()->image();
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
      const Run* run = driver.session().runs().selected();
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

  void namesStayText() {
    const QString name = "<b>=\"a\" & $(b)<img src=x> 画";
    WindowDriver driver;
    writeImage(driver.path(name + ".tif").toStdString(), softBlocks());
    driver.start(driver.path(name + ".tif"));
    driver.waitUntilIdle();
    driver.session().keepRun(driver.session().runs().selected()->number, name);
    driver.start(driver.path(name + ".json"));
    driver.waitUntilIdle();
    QVERIFY(driver.window().windowTitle().startsWith(name + ".tif"));
    QVERIFY(driver.warning().contains("<b>"));
    for (const QLabel* label : driver.window().findChildren<QLabel*>()) {
      if (label->text().contains("<b>=")) QCOMPARE(label->textFormat(), Qt::PlainText);
      QVERIFY(!label->toolTip().contains("<img"));
    }
    const QModelIndex item = driver.find<QTreeView>("runList")->model()->index(0, 0);
    QCOMPARE(item.data(), name);
    QVERIFY(item.data(Qt::ToolTipRole).toString().contains("&lt;img"));
  }

  void zoomKeepsThePlaceUnderTheMouse() {
    WindowDriver driver;
    const Image image = softBlocks();
    driver.openWithGaussianBlur("soft.tif", image);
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

  void theTitleNamesTheFileAndTheProject() {
    WindowDriver driver;
    driver.trigger("live");
    const auto title = [&] { return driver.window().windowHandle()->title(); };
    driver.openFile("a[*]b.tif", softBlocks());
    QCOMPARE(title(), "a[*]b.tif – ProxLens");
    driver.workbench().showPage("settings");
    driver.choose("psf/entries", "disk");
    QCOMPARE(title(), "a[*]b.tif* – ProxLens");
    driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QCOMPARE(title(), "work.proxlens (a[*]b.tif) – ProxLens");
    driver.openFile("other.tif", softBlocks());
    QCOMPARE(title(), "other.tif – ProxLens");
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

PROXLENS_SUITE(WindowTest)
#include "window_test.moc"
