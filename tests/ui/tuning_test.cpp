#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QTableWidget>
#include <QTest>

#include "core/io/text_file.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/contact_sheet.h"
#include "ui/plots/curve_plot.h"
#include "ui/theme/theme.h"

namespace proxlens {
namespace {

using test::WindowDriver;

void awaitEnd(WindowDriver& driver, const QString& page) {
  driver.waitUntil([&] {
    return driver.find<QPushButton>(page + "/start")->text() != "Stop" &&
           !driver.session().studies().running();
  });
}

void startAgain(WindowDriver& driver, const QString& page) {
  driver.click(page + "/start");
  awaitEnd(driver, page);
}

const ui::Chart& chartOf(WindowDriver& driver, const char* names) {
  return driver.find<ui::CurvePlot>(names)->chart();
}

QListWidgetItem* methodItem(WindowDriver& driver, const QString& name) {
  auto* list = driver.find<QListWidget>("race/methods");
  return list->item(
      list->model()
          ->match(list->model()->index(0, 0), Qt::UserRole, name, 1, Qt::MatchExactly)[0]
          .row());
}

void toggleMethod(WindowDriver& driver, const QString& name) {
  QListWidgetItem* item = methodItem(driver, name);
  item->listWidget()->setCurrentItem(item);
  QTest::keyClick(item->listWidget(), Qt::Key_Space);
}

QString standing(WindowDriver& driver, int row, int column) {
  return driver.find<QTableWidget>("race/standings")->item(row, column)->text();
}

// The small picture, with a first race of SGP, SFBEM and FISTA.
void raceOnSmallPicture(WindowDriver& driver) {
  driver.openSmallPicture();
  driver.trigger("compare");
  awaitEnd(driver, "race");
}

void clickTile(WindowDriver& driver, const QString& page, int index) {
  auto* sheet = driver.find<ui::ContactSheet>(page + "/sheet");
  QTest::mouseClick(sheet, Qt::LeftButton, {}, sheet->tileRect(index).center());
}

}  // namespace

class TuningTest : public QObject {
  Q_OBJECT

 private slots:
  void oneClickRacesThreeMethodsAndKeepsThem() {
    WindowDriver driver;
    driver.openSmallPicture();
    const std::size_t before = driver.session().runs().all().size();
    driver.trigger("compare");
    awaitEnd(driver, "race");
    QCOMPARE(chartOf(driver, "race/gap").curves.size(), 3U);
    QVERIFY(chartOf(driver, "race/gap").y.logarithmic);
    QCOMPARE(chartOf(driver, "race/quality").curves.size(), 3U);
    QVERIFY(driver.find<QLabel>("race/status")->text().contains("from a longer run"));
    QCOMPARE(driver.session().runs().all().size(), before + 3);

    clickTile(driver, "race", 1);
    const ui::Run& run = *driver.session().runs().selected();
    QCOMPARE(run.name, driver.find<QTableWidget>("race/standings")->item(1, 0)->text());
    QVERIFY(restore(*run.subject.data, driver.session().recipe()).image.pixels ==
            run.result->image.pixels);

    driver.choose("race/abscissa", "By blur applications");
    QCOMPARE(chartOf(driver, "race/quality").curves[1].x.back(),
             run.result->total.blurApplications);
  }

  void tickedMethodsRaceAgainstAReference() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("compare");
    awaitEnd(driver, "race");
    toggleMethod(driver, "chambolle-pock");
    QVERIFY(!methodItem(driver, "richardson-lucy")->flags().testFlag(Qt::ItemIsEnabled));
    driver.type("race/iterations", "15");
    startAgain(driver, "race");
    QCOMPARE(chartOf(driver, "race/gap").curves.size(), 4U);
    QCOMPARE(chartOf(driver, "race/gap").curves[0].x.size(), 16U);
    QVERIFY(chartOf(driver, "race/gap").y.label.endsWith("to the minimum"));
    QVERIFY(
        driver.find<QLabel>("race/model")->text().contains("total variation", Qt::CaseInsensitive));

    driver.answerNextDialog(driver.path("race.csv"));
    driver.click("race/save");
    QCOMPARE(std::ranges::count(readText(driver.path("race.csv").toStdString()), '\n'), 1 + 4 * 16);
  }

  void theLeaderIsNotTakenForConverged() {
    WindowDriver driver;
    raceOnSmallPicture(driver);
    driver.type("race/iterations", "25");
    startAgain(driver, "race");
    constexpr int lastGap = 4;
    constexpr int toFineGap = 6;
    const Standings standings = driver.session().studies().race()->standings;
    const auto objective = [](const auto& result) { return result->total.objective; };
    const auto best = std::ranges::min_element(standings.results, {}, objective);
    const int leader = static_cast<int>(best - standings.results.begin());
    Recipe longer = (*best)->recipe;
    longer.iterations = 3000;
    longer.precision = Precision::float64;
    const double truly =
        relativeGap(objective(*best),
                    restore(*driver.session().editor().subject().data, longer).total.objective);
    QCOMPARE_GT(truly, 2e-5);
    QCOMPARE_LT(std::abs(standing(driver, leader, lastGap).toDouble() / truly - 1), 0.1);
    QCOMPARE(standing(driver, leader, toFineGap), "not reached");
    // The plot beside the picture takes the same F*.
    clickTile(driver, "race", leader);
    QCOMPARE_LT(std::abs(chartOf(driver, "upperPlot/plot").curves.back().y.back() / truly - 1),
                0.1);

    driver.click("race/reference");
    startAgain(driver, "race");
    QVERIFY(standing(driver, leader, lastGap).startsWith("< "));
    QCOMPARE_GE(standing(driver, leader, lastGap).mid(2).toDouble(), truly);
    QCOMPARE(standing(driver, leader, toFineGap), "unknown");
    const ui::Chart& chart = chartOf(driver, "race/gap");
    QCOMPARE_GE(chart.floor.value().y, truly);
    QVERIFY(std::isnan(chart.curves[leader].y.back()) && chart.curves[leader].y.front() > 0);

    driver.type("race/iterations", "2");
    startAgain(driver, "race");
    QVERIFY(chart.message.contains("No gap is known"));
    QCOMPARE(driver.text("race/status"), chart.message);
    QCOMPARE(standing(driver, leader, lastGap), "unknown");
  }

  void theReferenceFollowsInTheBackground() {
    WindowDriver driver;
    driver.openSmallPicture();
    ui::Studies& studies = driver.session().studies();
    // The results are handed over, and the page is free, while the reference is still to come.
    QStringList whenKept;
    const auto noting = connect(&driver.session(), &ui::Session::runsChanged, [&] {
      if (!studies.race() || !whenKept.isEmpty()) return;
      whenKept << driver.find<QPushButton>("race/start")->text()
               << (studies.running() && studies.race()->standings.reference.empty() ? "to come"
                                                                                    : "");
    });
    driver.trigger("compare");
    awaitEnd(driver, "race");
    disconnect(noting);
    QCOMPARE(whenKept, QStringList({"Race", "to come"}));

    // Other methods on the same objective need no second one.
    toggleMethod(driver, "gp");
    driver.click("race/start");
    bool waited = false;
    const auto watching = connect(&driver.session(), &ui::Session::runsChanged, [&] {
      waited = waited || studies.race()->standings.reference.empty();
    });
    awaitEnd(driver, "race");
    disconnect(watching);
    QVERIFY(!waited && studies.race()->racers.size() == 4);
  }

  void aMethodRacesAgainstItself() {
    WindowDriver driver;
    raceOnSmallPicture(driver);
    const int firstColour = driver.session().runs().all().front().colour;
    for (const char* name : {"sgp", "sfbem", "fista"}) toggleMethod(driver, name);
    driver.click("race/addVariant");
    driver.click("variant/accept");
    QVERIFY(driver.text("variant/objection").contains("Change a setting"));
    driver.type("variant/a/number", "8");
    driver.type("race/iterations", "40");
    startAgain(driver, "race");
    const ui::Chart& chart = chartOf(driver, "race/gap");
    QCOMPARE(chart.curves.size(), 2U);
    QCOMPARE(chart.curves[0].name, "FISTA (a=2.1)");
    QCOMPARE(chart.curves[1].name, "FISTA (a=8)");
    QVERIFY(chart.curves[0].colour != chart.curves[1].colour);
    QVERIFY(chart.curves[0].y != chart.curves[1].y);
    const auto* table = driver.find<QTableWidget>("race/differenceTable");
    QCOMPARE(table->columnCount(), 2);
    QCOMPARE(table->item(0, 1)->text() + ' ' + table->item(1, 1)->text(), "2.1 8");
    QCOMPARE(driver.session().runs().all().back().name, "FISTA (a=8)");
    QCOMPARE(driver.session().runs().all().front().colour, firstColour);

    // A project brings the variant back.
    driver.triggerWithFile("saveProject", driver.path("race.proxlens"));
    driver.waitUntilIdle();
    driver.restart();
    driver.start(driver.path("race.proxlens"));
    driver.waitUntilIdle();
    driver.trigger("compare");
    QListWidgetItem* variant = methodItem(driver, "fista:a=8");
    QCOMPARE(variant->checkState(), Qt::Checked);
    variant->listWidget()->setCurrentItem(variant);
    driver.click("race/removeVariant");
    startAgain(driver, "race");
    QCOMPARE(chartOf(driver, "race/gap").curves.size(), 1U);
  }

  void aMethodKeepsItsColourAndItsRun() {
    WindowDriver driver;
    raceOnSmallPicture(driver);
    const auto colourOf = [&](const QString& name) {
      const std::vector<ui::Curve>& curves = chartOf(driver, "race/gap").curves;
      return std::ranges::find(curves, name, &ui::Curve::name)->colour;
    };
    const QColor first = colourOf("FISTA");
    const std::vector<ui::Run>& runs = driver.session().runs().all();
    const std::size_t before = runs.size();
    toggleMethod(driver, "sgp");
    toggleMethod(driver, "gp");
    startAgain(driver, "race");
    QCOMPARE(colourOf("FISTA"), first);
    QCOMPARE(runs.size(), before + 1);
    driver.type("race/iterations", "20");
    startAgain(driver, "race");
    QCOMPARE(colourOf("FISTA"), first);
    QCOMPARE(std::ranges::count(runs, QString("FISTA (iterations 20)"), &ui::Run::name), 1);
    for (const ui::Run& run : runs)
      QCOMPARE(ui::theme().series(run.colour) == first, run.name.startsWith("FISTA"));
  }

  void aRacedRunHasATimeline() {
    WindowDriver driver;
    raceOnSmallPicture(driver);
    clickTile(driver, "race", 2);
    driver.workbench().showPage("picture");
    driver.slide("timeline", 0.05);
    const ui::Run& run = *driver.session().runs().selected();
    QVERIFY(std::isfinite(run.trace.back().residual));
    Recipe shorter = run.result->recipe;
    shorter.iterations = driver.session().runs().cursor().value();
    QCOMPARE_GT(*shorter.iterations, 0);
    const Array<float> expected(restore(*run.subject.data, shorter).image.pixels);
    QVERIFY(std::ranges::equal(
        *driver.session().runs().selected()->timeline.nearest(*shorter.iterations)->picture.floats,
        expected));
  }

  void aRaceKeepsToTheMarkedPart() {
    WindowDriver driver;
    driver.openSmallPicture();
    Recipe recipe = driver.session().recipe();
    recipe.region = Region{10, 10, 0, 40, 32};
    driver.session().setRecipe(recipe);
    driver.waitUntilIdle();
    driver.trigger("compare");
    awaitEnd(driver, "race");
    QCOMPARE(driver.find<ui::ContactSheet>("race/sheet")->tiles()[0].picture.size(), QSize(40, 32));
    QVERIFY2(driver.text("race/status").contains("The minimum is"),
             qPrintable(driver.text("race/status")));
    for (const ui::Run& run : driver.session().runs().all())
      QVERIFY(run.image()->shape() == run.subject.data->shape());
  }

  void depthIsSweptOnlyInAStack() {
    WindowDriver driver;
    driver.trigger("live");
    driver.workbench().showPage("sweeps");
    const auto* offered = driver.find<QComboBox>("sweeps/first/setting");
    for (const Index depth : {1, 4}) {
      for (const auto& [psf, key] : {std::pair{"gaussian", "psf.sigma-z"},
                                     {"born-wolf", "psf.z"},
                                     {"born-wolf", "psf.slices"}}) {
        driver.session().setDocument(
            {.name = "blocks", .image = std::make_shared<Image>(test::blocks({24, 24, depth}))},
            {test::recipeOf(std::string("--psf ") + psf)});
        QCOMPARE(offered->findData(key) >= 0, depth > 1);
      }
    }
  }

  void aRaceOfALargePictureTakesItsMiddleAndStopsAtOnce() {
    WindowDriver driver;
    driver.session().runner().setLive(false);
    driver.session().setDocument(
        {.name = "large", .image = std::make_shared<Image>(test::blocks({1100, 600}))},
        {test::recipeOf(
            "--psf disk:radius=6 --noise gaussian:sigma=1 --prior hs:weight=0.01,delta=1")});
    driver.trigger("compare");
    driver.waitUntil([&] {
      return !chartOf(driver, "race/gap").curves.empty() &&
             chartOf(driver, "race/gap").curves[0].x.size() > 1;
    });
    startAgain(driver, "race");  // It says Stop now.
    QCOMPARE_LT(chartOf(driver, "race/gap").curves[2].x.size(), 200U);
    QVERIFY(driver.find<QCheckBox>("race/middle")->isVisible());
    QCOMPARE(driver.find<ui::ContactSheet>("race/sheet")->tiles()[0].picture.size(),
             QSize(512, 512));
    QVERIFY(driver.session().runs().all().empty());
    clickTile(driver, "race", 0);
    QVERIFY(driver.session().recipe().method.name() != "auto");

    // Another picture, and then closing, each end a race under way.
    driver.click("race/start");
    driver.openSmallPicture();
    QVERIFY(chartOf(driver, "race/gap").curves.empty());
    driver.click("race/start");
  }

  void aClickOnTheSheetOrThePlotAdoptsAWeight() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("sweep");
    awaitEnd(driver, "sweeps");
    const ui::Curve curve = chartOf(driver, "sweeps/plot").curves.at(0);
    QCOMPARE(curve.x.size(), 9U);
    const auto weight = [&] {
      return driver.session().recipe().channels[0].prior.number("weight");
    };

    clickTile(driver, "sweeps", 2);
    QCOMPARE(weight(), curve.x[2]);
    driver.session().runner().run();
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().selected()->trace.back().psnr, curve.y[2]);

    auto* plot = driver.find<ui::CurvePlot>("sweeps/plot");
    const QPoint point = plot->positionOf(curve.x[6], curve.y[6]);
    QTest::mouseClick(plot, Qt::LeftButton, {}, point);
    QCOMPARE(weight(), curve.x[6]);
    QTest::keyClick(driver.find("sweeps/sheet"), Qt::Key_Right);
    QCOMPARE(weight(), curve.x[7]);

    driver.choose("sweeps/plots", "L-curve");
    QVERIFY(std::ranges::is_sorted(plot->chart().curves[0].x));
    QVERIFY(std::ranges::is_sorted(plot->chart().curves[0].y, std::greater()));
    driver.choose("sweeps/plots", "Heat map");
    QVERIFY(plot->chart().message.contains("second setting"));
  }

  void twoSettingsGiveAHeatMap() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("sweep");
    awaitEnd(driver, "sweeps");
    driver.choose("sweeps/second/setting", "iterations");
    driver.type("sweeps/first/low", "2");
    driver.type("sweeps/first/high", "0,5");
    startAgain(driver, "sweeps");
    QVERIFY(driver.warning().contains("the lower first"));
    driver.type("sweeps/first/low", "0,2");
    startAgain(driver, "sweeps");
    const ui::HeatMap map = chartOf(driver, "sweeps/plot").heatMap.value();
    QCOMPARE(QSize(map.columns, map.rows), QSize(4, 3));
    clickTile(driver, "sweeps", 5);
    QCOMPARE(driver.session().recipe().channels[0].prior.number("weight"), 0.3);
    QCOMPARE(driver.session().recipe().iterations, 16);

    driver.answerNextDialog(driver.path("sheet.png"));
    driver.click("sweeps/save");
    QCOMPARE_GT(QImage(driver.path("sheet.png")).width(), 4 * 96);
  }
};

PROXLENS_SUITE(TuningTest)

}  // namespace proxlens

#include "tuning_test.moc"
