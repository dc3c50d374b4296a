#include <QApplication>
#include <QClipboard>
#include <QLineEdit>
#include <QTableWidget>
#include <QTest>
#include <QTreeView>
#include <numbers>

#include "core/metrics/quality.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/plots/curve_plot.h"
#include "ui/theme/theme.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

// Keeps a run of each method on the small picture, under one model.
void runMethods(WindowDriver& driver, const QStringList& methods) {
  driver.openSmallPicture();
  driver.trigger("live");
  driver.choose("prior/entries", "hs");
  driver.type("prior/weight/number", "0.05");
  for (const QString& method : methods) {
    driver.choose("method/entries", method);
    driver.trigger("run");
    driver.waitUntilIdle();
  }
}

void clickRun(WindowDriver& driver, int row) {
  auto* list = driver.find<QTreeView>("runList");
  QTest::mouseClick(list->viewport(), Qt::LeftButton, {},
                    list->visualRect(list->model()->index(row, 0)).center());
}

// The picture of the view that has this caption, once it has been computed.
Picture awaitView(WindowDriver& driver, const QString& view, const QString& caption, int side = 0) {
  const auto* picture = driver.find<PictureView>("mainView");
  driver.choose("view", view);
  driver.waitUntil([&] { return picture->side(0).caption.contains(caption); });
  return picture->side(side).layers.back();
}

}  // namespace

// Looking at runs: their list, timeline, views and plots.
class RunsTest : public QObject {
  Q_OBJECT

 private slots:
  void selectingARunRestoresItsSettingsAndPicture() {
    WindowDriver driver;
    runMethods(driver, {"sgp", "fista"});
    Session& session = driver.session();
    QCOMPARE(driver.find<QTreeView>("runList")->model()->rowCount(), 2);
    QVERIFY(session.runs().all()[0].colour != session.runs().all()[1].colour);
    QCOMPARE(driver.find<CurvePlot>("upperPlot/plot")->chart().curves.size(), 2);
    clickRun(driver, 0);
    QCOMPARE(session.recipe().method.name(), "sgp");
    QVERIFY(driver.find<PictureView>("mainView")->side(1).layers.back() ==
            Picture(session.runs().all()[0].image()));

    auto* list = driver.find<QTreeView>("runList");
    list->edit(list->currentIndex());
    QTest::keyClicks(list->findChild<QLineEdit*>(), "first try\r");
    QTRY_COMPARE(session.runs().all()[0].name, "first try");
    driver.click("removeRun");
    QCOMPARE(list->model()->rowCount(), 1);
    QCOMPARE(session.recipe().method.name(), "fista");
  }

  void runsOfOneMethodAreNamedAndTabledByWhatDiffers() {
    WindowDriver driver;
    runMethods(driver, {"sgp", "fista", "sgp"});
    const std::vector<Run>& runs = driver.session().runs().all();
    QCOMPARE(runs[2].name, "SGP 2");
    driver.type("prior/weight/number", "0.25");
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(runs[0].name, "SGP");
    QCOMPARE(runs[3].name, "SGP (weight 0.25)");

    driver.click("showDifferences");
    const auto* table = driver.find<QTableWidget>("differenceTable");
    QCOMPARE(table->columnCount(), 3);
    QCOMPARE(table->horizontalHeaderItem(1)->text(), "Method");
    QCOMPARE(table->item(1, 1)->text(), "FISTA");
    QCOMPARE(table->horizontalHeaderItem(2)->text(), "Prior weight");
    QCOMPARE(table->item(3, 2)->text(), "0.25");
    driver.click("removeRun");
    QCOMPARE(table->rowCount(), 3);
    QCOMPARE(table->columnCount(), 2);
  }

  void twoRunsAreWipedAgainstEachOther() {
    WindowDriver driver;
    runMethods(driver, {"sgp", "fista"});
    const std::vector<Run>& runs = driver.session().runs().all();
    driver.choose("rival", runs[0].name);
    auto* view = driver.find<PictureView>("mainView");
    QVERIFY(view->side(0).layers.back() == Picture(runs[0].image()));
    QVERIFY(view->side(1).layers.back() == Picture(runs[1].image()));
    QCOMPARE(driver.text("differences"), "Method: " + runs[0].name + " | " + runs[1].name);

    driver.drag(view, view->rect().center(), view->positionOf({24, 40}).toPoint());
    QVERIFY(std::abs(view->wipe() - 0.25) < 0.01);
  }

  void theTimelineScrubsWithThePlotsAndEndsARunEarly() {
    WindowDriver driver;
    driver.openSmallPicture();
    Session& session = driver.session();
    auto* plot = driver.find<CurvePlot>("lowerPlot/plot");
    driver.slide("timeline", 0);
    QCOMPARE(session.runs().cursor(), 0);
    QCOMPARE(plot->cursorAt(), 0);
    QCOMPARE(float(session.view().layers().back().value(40, 30)),
             float(session.editor().subject().data->pixels(40, 30)));

    QTest::mouseClick(plot, Qt::LeftButton, {}, plot->positionOf(5, plot->chart().curves[0].y[5]));
    QCOMPARE(session.runs().cursor(), 5);
    QVERIFY(driver.text("iterationCount").startsWith("5 /"));
    const double shown = session.view().layers().back().value(40, 30);
    driver.click("stopHere");
    driver.waitUntilIdle();
    QCOMPARE(session.runs().selected()->result->total.iteration, 5);
    QCOMPARE(float(session.runs().selected()->image()->pixels(40, 30)), float(shown));
  }

  void theTimelineStaysUnderItsCapAndKeepsTheBest() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("live");
    driver.choose("prior/entries", "none");
    driver.choose("method/entries", "sgp");
    driver.click("advanced");
    driver.type("iterations/number", "1500");
    driver.type("tolerance/number", "0");
    const auto runUnder = [&](const char* megabytes) -> const Run& {
      driver.answerNextDialog(megabytes);
      driver.trigger("timelineMemory");
      driver.trigger("run");
      driver.waitUntilIdle();
      return *driver.session().runs().selected();
    };
    QCOMPARE(driver.session().runs().timelineCap(), std::size_t{512} << 20);
    QVERIFY(runUnder("512").timeline.bytes() > 1 << 20);

    const Run& capped = runUnder("1");
    QVERIFY(driver.session().runs().all()[0].timeline.bytes() + capped.timeline.bytes() <= 1 << 20);
    QVERIFY(capped.timeline.frames().size() > 20);
    QVERIFY(*capped.bestRow < std::ssize(capped.trace) - 10);
    driver.click("best");
    QCOMPARE(driver.session().runs().cursor(), capped.bestRow);

    QVERIFY(runUnder("0").timeline.frames().empty());
    QVERIFY(!driver.find("timeline")->isEnabled());
  }

  void errorAndResidualAreThoseOfTheRun() {
    WindowDriver driver;
    driver.openSmallPicture();
    const Run& run = *driver.session().runs().selected();
    const double error = run.image()->pixels(40, 30) - run.subject.truth->pixels(40, 30);
    QCOMPARE(float(awaitView(driver, "Error", "Error").value(40, 30)), float(error));

    const Array<double>& psf = run.psf.kernels();
    const Index reach = psf.shape().width / 2;
    double residual = -run.subject.data->pixels(40, 30);
    for (Index y = -reach; y <= reach; ++y) {
      for (Index x = -reach; x <= reach; ++x) {
        residual += psf(reach + x, reach + y) * run.image()->pixels(40 - x, 30 - y);
      }
    }
    QVERIFY(std::abs(awaitView(driver, "Residual", "Residual").value(40, 30) - residual) < 1e-3);
  }

  void theSpectrumPeaksAtThePicturesWave() {
    Image wave{.pixels = Array<double>(Shape{64, 48})};
    for (Index i = 0; i < wave.pixels.size(); ++i)
      wave.pixels[i] = 100 + 50 * std::sin(i * std::numbers::pi / 4);
    WindowDriver driver;
    driver.openWithGaussianBlur("wave.tif", wave);
    const Picture blurred = awaitView(driver, "Spectrum", "amplitude");
    const Picture restored = awaitView(driver, "Spectrum", "amplitude", 1);
    QVERIFY(blurred.value(32 + 8, 24) > blurred.value(32 + 16, 24) + 3);
    QVERIFY(restored.value(32 + 8, 24) > blurred.value(32 + 8, 24) + 0.2);
  }

  void theProfileFollowsTheLineDrawn() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.choose("view", "Line profile");
    QCoreApplication::processEvents();
    auto* view = driver.find<PictureView>("mainView");
    driver.drag(view, view->positionOf({10.5, 12.5}).toPoint(),
                view->positionOf({10.5, 62.5}).toPoint());
    const Run& run = *driver.session().runs().selected();
    const std::vector<Curve>& curves = driver.find<CurvePlot>("profile")->chart().curves;
    QCOMPARE(curves.size(), 3);
    QCOMPARE(curves[0].y.front(), run.subject.data->pixels(10, 12));
    QCOMPARE(curves[1].y.back(), run.image()->pixels(10, 62));
    QCOMPARE(curves[2].y.back(), run.subject.truth->pixels(10, 62));
  }

  void contrastAndColoursChangeTheViewAlone() {
    WindowDriver driver;
    driver.openSmallPicture();
    const SharedImage result = driver.session().runs().selected()->image();
    QWidget* view = driver.find("mainView");
    const auto seen = [&] { return view->grab().toImage().pixelColor(200, 200); };
    const QColor plain = seen();
    QCOMPARE(plain.red(), plain.blue());
    driver.slide("shadows", 1);
    QVERIFY(seen().red() > plain.red());
    driver.choose("colourMap", "Viridis");
    QVERIFY(seen().red() != seen().blue());
    driver.slide("contrast", 1);
    QVERIFY(driver.workbench().display().range.high < 255);
    QVERIFY(driver.session().runs().selected()->image() == result && !driver.session().busy());
  }

  void plotsOfferGuidesAndTheStepsOfTheSolver() {
    WindowDriver driver;
    runMethods(driver, {"sgp"});
    const Chart& chart = driver.find<CurvePlot>("upperPlot/plot")->chart();
    driver.click("upperPlot/guides");
    QVERIFY(chart.x.logarithmic && chart.y.logarithmic);
    for (const int power : {1, 2}) {
      const Curve& guide = chart.curves.at(power);
      QCOMPARE(std::log(guide.y[1] / guide.y[0]) / std::log(guide.x[1] / guide.x[0]), -1.0 * power);
    }
    driver.choose("upperPlot/quantity", "Steplength");
    driver.choose("upperPlot/abscissa", "by blurs");
    const Record& last = driver.session().runs().selected()->trace.back().record;
    QCOMPARE(chart.curves.at(0).y.back(), last.steplength);
    QCOMPARE(chart.curves.at(0).x.back(), double(last.blurApplications));
  }

  void ssimIsACurve() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.choose("lowerPlot/quantity", "SSIM");
    const Curve& curve = driver.find<CurvePlot>("lowerPlot/plot")->chart().curves.back();
    const Run& run = *driver.session().runs().selected();
    QCOMPARE_GT(curve.x.size(), 8U);
    QCOMPARE_LT(curve.y.front(), curve.y.back());
    QCOMPARE(curve.x.back(), double(run.result->total.iteration));
    QCOMPARE(curve.y.back(), measureQuality(run.result->image, *run.subject.truth).ssim);
  }

  void racedRunsHaveAnSsimCurveToo() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("compare");
    driver.waitUntil([&] { return !driver.session().studies().running(); });
    driver.workbench().showPage("picture");
    driver.choose("lowerPlot/quantity", "SSIM");
    const std::vector<Curve>& curves = driver.find<CurvePlot>("lowerPlot/plot")->chart().curves;
    QCOMPARE(curves.size(), driver.session().studies().race()->standings.results.size() + 1);
    for (const Curve& curve : curves) QCOMPARE_GT(curve.x.size(), 8U);
  }

  void theFormulaFollowsTheForms() {
    WindowDriver driver;
    driver.choose("noise/entries", "poisson");
    driver.choose("prior/entries", "l1");
    driver.type("prior/weight/number", "0.045");
    const auto formula = [&] { return driver.text("formula").remove(QRegularExpression("<.*?>")); };
    QVERIFY2(formula().contains("KL(Hx; z) + 0.045 ‖x‖₁"), qPrintable(formula()));
    QVERIFY(formula().endsWith("x ≥ 0"));
    driver.click("advanced");
    driver.choose("constraint/entries", "none");
    QVERIFY(!formula().contains("≥"));
  }

  void presentationEnlargesTypeAndHidesTheForms() {
    WindowDriver driver;
    driver.openSmallPicture();
    const auto type = [&] { return driver.find("formula")->fontMetrics().height(); };
    const int usual = type();
    const int width = driver.find("settings")->width();
    driver.trigger("presentation");
    QCoreApplication::processEvents();
    QVERIFY(type() > 1.25 * usual);
    QVERIFY(!driver.find("settings")->isVisible());
    driver.trigger("presentation");
    QCoreApplication::processEvents();
    QCOMPARE(type(), usual);
    QCOMPARE(driver.find("settings")->width(), width);
  }

  void theDarkThemeIsRemembered() {
    WindowDriver driver;
    const auto lightness = [&] {
      return driver.find("upperPlot/plot")->grab().toImage().pixelColor(2, 2).lightness();
    };
    QTRY_VERIFY(lightness() > 200);
    driver.trigger("dark");
    QTRY_VERIFY(lightness() < 60);
    theme().setDark(false);
    driver.restart();
    QTRY_VERIFY(lightness() < 60);
  }

  void theCopiedCommandGivesTheSamePixels_data() {
    QTest::addColumn<bool>("simulated");
    QTest::newRow("as it is") << false;
    QTest::newRow("simulated") << true;
  }

  void theCopiedCommandGivesTheSamePixels() {
    QFETCH(bool, simulated);
    const QString stem = "-it's $(touch ran) a";
    WindowDriver driver;
    driver.openWithGaussianBlur(stem + ".tif", softBlocks());
    if (simulated) driver.click("simulate");
    QApplication::clipboard()->clear();
    driver.trigger("copyCommand");
    driver.waitUntilIdle();
    const CliDriver cli;
    const CliRun run = cli.shell(QApplication::clipboard()->text());
    QVERIFY2(run.code == 0, qPrintable(QApplication::clipboard()->text() + '\n' + run.err));
    QVERIFY(!cli.files().contains("ran"));
    QVERIFY(Array<float>(cli.load(stem + "-restored.tif").pixels) ==
            Array<float>(driver.session().runs().selected()->image()->pixels));
  }
};

PROXLENS_SUITE(RunsTest)
#include "runs_test.moc"
