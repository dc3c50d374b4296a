#include "ui/races/races_page.h"

#include <fmt/format.h>

#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QTableWidget>
#include <QTest>

#include "core/io/atomic_file.h"
#include "core/io/text_file.h"
#include "core/races/race_files.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/clipping.h"
#include "ui/plots/curve_plot.h"
#include "ui/teaching/landscape/landscape_view.h"
#include "ui/theme/theme.h"

using namespace proxlens;
using namespace proxlens::ui;
using test::WindowDriver;

namespace {

const RaceSet& racesOf(WindowDriver& driver) {
  return static_cast<RacesPage*>(driver.find("races"))->races();
}

void race(WindowDriver& driver) {
  driver.type("raceIterations", "40");
  driver.click("raceRun");
  driver.waitUntil([&] { return !driver.session().studies().running(); });
}

std::string written(WindowDriver& driver, const QString& name, std::string_view text) {
  writeFile(driver.path(name).toStdString(), text, false);
  return driver.path(name).toStdString();
}

}  // namespace

class RacesPageTest : public QObject {
  Q_OBJECT

 private slots:
  void thePapersProblemsAreRacedOverSeeds() {
    WindowDriver driver;
    driver.trigger("raceOnProblems");
    driver.type("raceSeeds", "2");
    race(driver);
    QCOMPARE(driver.warning(), "");
    QCOMPARE(racesOf(driver).size(), 8U);
    QCOMPARE(driver.find<QTableWidget>("raceTable")->rowCount(), 12);
    QCOMPARE(driver.find<CurvePlot>("raceProfile")->legend().size(), 3U);
    driver.answerNextDialog(driver.path("table.tex"));
    driver.click("saveRaceTable");
    QVERIFY(
        readText(driver.path("table.tex").toStdString()).starts_with("\\begin{tabular}{llrrrr}"));
    driver.answerNextDialog(driver.path("saved.proxlens"));
    driver.click("saveRace");
    QCOMPARE(traceCsv(readRaces(driver.path("saved.proxlens").toStdString())),
             traceCsv(racesOf(driver)));
  }

  void aMatrixIsRacedAndATraceJoinsIt() {
    WindowDriver driver;
    driver.trigger("raceOnProblems");
    driver.click("addMatrix");
    driver.type("matrixDialog/matrix/path", written(driver, "A.txt", "2 0\n0 1\n1 -1\n").c_str());
    driver.type("matrixDialog/data/path", written(driver, "short.txt", "2\n2\n").c_str());
    driver.click("matrixDialog/add");
    driver.waitUntil([&] { return driver.text("matrixDialog/objection").contains("3 rows"); });
    // Typing ends with Return, which is as good as the button.
    driver.type("matrixDialog/data/path", written(driver, "b.txt", "2\n2\n0\n").c_str());
    driver.waitUntil(
        [&] { return driver.find<QListWidget>("raceProblems")->item(0)->text() == "A"; });
    race(driver);
    QCOMPARE(racesOf(driver).size(), 1U);
    // The normal equations less the prior's pull give x = (9.7, 13.4)/9.
    QVERIFY(std::abs(racesOf(driver)[0].gaps().minimum() - 4.355 / 9) < 1e-9);

    const std::size_t ours = racesOf(driver)[0].runs.size();
    driver.triggerWithFile("open",
                           written(driver, "Theirs.csv", "k,f\n0,4.0\n1,1.5\n2,0.9\n").c_str());
    QCOMPARE(driver.warning(), "");
    QCOMPARE(racesOf(driver)[0].runs.size(), ours + 1);
    QCOMPARE(driver.find<CurvePlot>("raceCurves")->legend().back().text, "Theirs");
    driver.triggerWithFile("open", written(driver, "psf.csv", "1 2 1\n2 4 2\n").c_str());
    QVERIFY(driver.warning().contains("no column 'objective'"));
  }

  void aSavedRaceOpensAndATraceMeetsThePicturesRuns() {
    WindowDriver driver;
    driver.openSmallPicture();
    const double first = driver.session().runs().selected()->trace[0].record.objective;
    driver.triggerWithFile(
        "open", written(driver, "other.csv", fmt::format("{}\n{}\n", first, first / 2)).c_str());
    QCOMPARE(racesOf(driver).size(), 1U);
    QCOMPARE(racesOf(driver)[0].runs.size(), 2U);
    driver.triggerWithFile("open", test::sourcePath("tests/data/races/version-1.proxlens").c_str());
    QCOMPARE(driver.find<QComboBox>("raceShown")->currentText(), "lasso");
    QCOMPARE(driver.find<CurvePlot>("raceCurves")->legend().back().text, "Mine");
    QVERIFY(driver.session().runs().selected() != nullptr);
  }

  void aFigureIsSavedOnWhiteWithTheUsersNames() {
    WindowDriver driver;
    driver.start(test::sourcePath("tests/data/races/version-1.proxlens").c_str());
    theme().setDark(true);
    driver.trigger("export-figure");
    QTest::keyClicks(driver.find("figureDialog/yRange"), "0:1");
    QVERIFY(driver.text("figureDialog/error").contains("logarithmic") &&
            !driver.find("figureDialog/save")->isEnabled());
    QTest::keyClicks(driver.find("figureDialog/yRange"), "\b\b\b");
    driver.find<QTableWidget>("figureDialog/names")->item(1, 0)->setText("<b>Ours</b>");
    driver.answerNextDialog(driver.path("figure.svg"));
    driver.find<QPushButton>("figureDialog/save")->click();
    const QString drawing =
        QString::fromStdString(readText(driver.path("figure.svg").toStdString()));
    QVERIFY(drawing.contains("&lt;b&gt;Ours") && !drawing.contains(">Mine<"));
    QVERIFY(!drawing.contains(theme().colours().surface.name()) && theme().dark());
    theme().setDark(false);
  }

  void theLegendNamesEveryRunAtAnySize() {
    const WindowDriver driver;
    CurvePlot plot;
    plot.show();
    for (const int count : {3, 11, 12, 11, 20}) {
      Chart chart{.legend = true};
      for (int i = 0; i < count; ++i)
        chart.curves.push_back({QString("Method number %1").arg(i),
                                theme().series(i),
                                {0, 1, 2},
                                {1.0 * i, 5, 20.0 - i}});
      for (const QSize size : {QSize(720, 480), QSize(420, 260)}) {
        plot.resize(size);
        plot.setChart(chart);
        QCoreApplication::processEvents();
        QCOMPARE(std::ranges::count(plot.legend(), true, &CurvePlot::LegendEntry::whole), count);
      }
    }
  }

  void aPathIsClippedToTheView() {
    const QPolygonF path({{5, 5}, {25, 5}, {25, 7}, {-1e300, 7}, {NAN, 0}, {1, 1}, {2, 2}, {3, 1}});
    const std::vector<QPolygonF> inside = clippedPolyline(path, {0, 0, 10, 10});
    QCOMPARE(inside, (std::vector{QPolygonF(QList<QPointF>{{5, 5}, {10, 5}}),
                                  QPolygonF(QList<QPointF>{{10, 7}, {0, 7}}),
                                  QPolygonF(QList<QPointF>{{1, 1}, {2, 2}, {3, 1}})}));
  }

  void typedFormulasReachTheMethodAndTheLandscape() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("showBuildAMethod");
    driver.choose("build-a-method/metric", "identity");
    driver.choose("build-a-method/steplength", "formula");
    driver.type("build-a-method/alpha-k/formula", "min(sy/yy, 5");
    QVERIFY(driver.text("build-a-method/alpha-k/error").contains("not a formula"));
    QCOMPARE(driver.find<QLineEdit>("build-a-method/alpha-k/formula")->text(), "min(sy/yy, 5");
    driver.type("build-a-method/alpha-k/formula", "min(sy/yy, 5)");
    QCOMPARE(driver.session().recipe().method.text("alpha-k"), "min(sy/yy, 5)");

    driver.click("build-a-method/walk");
    driver.choose("landscape/problems", "formula");
    driver.type("landscape/function/formula", "(x1 - 1)^2 + 3*(x2 + 0.5)^2");
    const auto* map = driver.find<LandscapeView>("map");
    for (const Trail& trail : map->trails()) {
      const Point2 end = trail.walk.footsteps.back().place;
      QVERIFY(std::hypot(end.x - 1, end.y + 0.5) < 1e-6);
    }
    driver.type("landscape/function/formula", "log(x1) - x2^2");
    QVERIFY(!driver.window().grab().isNull());
    QVERIFY(driver.find<CurvePlot>("objectives")->chart().message.contains("No minimiser"));
  }
};

PROXLENS_SUITE(RacesPageTest)
#include "races_page_test.moc"
