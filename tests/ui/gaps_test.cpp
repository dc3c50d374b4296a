// No plot draws a gap that is not known.
#include <QCheckBox>
#include <QTest>
#include <nlohmann/json.hpp>

#include "core/experiments/experiment.h"
#include "core/metrics/quality.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/ui/support/student.h"
#include "ui/plots/curve_plot.h"
#include "ui/project/version_2.h"
#include "ui/teaching/landscape/landscape_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

const Chart& upperChart(WindowDriver& driver) {
  return driver.workbench().plots()[0]->chart();
}

// By another method than a reference takes, and run for far longer.
double trueMinimumOf(const Run& run) {
  Recipe recipe = withMethod(*run.resolved, recipeOf("--method sfbem").method);
  recipe.precision = Precision::float64;
  recipe.iterations = 2000;
  recipe.tolerance = 0;
  return restore(*run.subject.data, recipe).total.objective;
}

// How many points of the selected run's curve are drawn. Each must be its true gap.
int drawnGaps(WindowDriver& driver, double minimum) {
  const std::vector<TraceRow>& trace = driver.session().runs().selected()->trace;
  const Curve& curve = upperChart(driver).curves.back();
  int drawn = 0;
  for (std::size_t i = 0; i < trace.size(); ++i) {
    if (std::isnan(curve.y.at(i))) continue;
    const double truly = relativeGap(trace[i].record.objective, minimum);
    require(std::abs(curve.y[i] / truly - 1) < 0.1,
            QStringLiteral("%1 is drawn for %2").arg(curve.y[i]).arg(truly));
    ++drawn;
  }
  return drawn;
}

void runShortly(WindowDriver& driver) {
  driver.openSmallPicture();
  driver.trigger("live");
  driver.session().setRecipe(recipeOf(
      "--psf gaussian:sigma=1.5 --prior hs:weight=0.05,delta=2 --method gp --iterations 40"));
  driver.trigger("run");
  driver.waitUntilIdle();
}

}  // namespace

class GapsTest : public QObject {
  Q_OBJECT

 private slots:
  void theMainPlotDrawsTrueGapsAlone() {
    WindowDriver driver;
    runShortly(driver);
    const double minimum = trueMinimumOf(*driver.session().runs().selected());
    QCOMPARE_LT(drawnGaps(driver, minimum), 35);
    QVERIFY(upperChart(driver).floor);

    driver.click("upperPlot/longRun");
    driver.waitUntilIdle();
    QCOMPARE(drawnGaps(driver, minimum), 41);

    driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    driver.restart();
    driver.start(driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QVERIFY(!driver.find<QCheckBox>("upperPlot/longRun")->isChecked());
    QCOMPARE(drawnGaps(driver, minimum), 41);
  }

  void aRacesReferenceOutlastsTheRace() {
    WindowDriver driver;
    runShortly(driver);
    Session& session = driver.session();
    const int first = session.runs().selected()->number;
    const double minimum = trueMinimumOf(*session.runs().selected());
    driver.trigger("compare");
    driver.waitUntil([&] { return !session.studies().running(); });

    // The first release stored a race's F* in other fields.
    const Project project = session.project(true);
    std::map<std::string, std::string> parts;
    for (const ZipEntry& entry : entriesOf(project)) parts[entry.name] = entry.bytes();
    nlohmann::json manifest = nlohmann::json::parse(parts[manifestName]);
    manifest["race"].erase("reference");
    manifest["race"]["minima"] = {minimum};
    manifest["race"]["from_reference"] = true;
    parts[manifestName] = manifest.dump();
    const GapScale old = readVersion2([&](const std::string& name) {
                           return parts.at(name);
                         }).race->standings.gaps();
    QVERIFY(old.fromReference() && std::abs(old.minimum() / minimum - 1) < 1e-6);

    session.setRecipe(recipeOf("--psf gaussian:sigma=1.5 --prior hs:weight=3,delta=2"));
    driver.click("race/start");
    driver.waitUntil([&] { return !session.studies().running(); });
    session.selectRun(first);
    QCOMPARE(drawnGaps(driver, minimum), 41);
  }

  void theLessonOnSteplengthsDrawsTheTrueRatio() {
    Student student("5-steplengths");
    for (int button = 0; button < 3; ++button) student.pressNext();
    const double minimum = trueMinimumOf(student.run("GP, alternated BB"));
    for (const char* name : {"NMBB, plain BB", "GP, alternated BB"}) {
      student.selectRun(name);
      QCOMPARE(drawnGaps(student.driver, minimum), 101);
    }
  }

  void theLandscapeInventsNoPoint() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    for (const char* name : {"valley", "l1", "cauchy"}) {
      driver.choose("landscape/problems", name);
      const std::vector<Footstep> minima = minimisers(landscapeNamed(name));
      const auto& trails = driver.find<LandscapeView>("map")->trails();
      for (std::size_t row = 0; row < trails.size(); ++row) {
        const Walk& walk = trails[row].walk;
        const Curve& curve = driver.find<CurvePlot>("landscape/objectives")->chart().curves[row];
        QVERIFY(curve.y.at(0) > 0);
        for (std::size_t i = 0; i < curve.y.size(); ++i) {
          const double truly = walk.footsteps[i].record.objective - walk.goal(minima);
          QVERIFY(std::isnan(curve.y[i]) || std::abs(curve.y[i] / truly - 1) < 0.1);
        }
      }
    }
  }

  void anExperimentsFigureEndsWhereItsReferenceDoes() {
    Race race{.plots = {{Measure::iterations, Measure::gap}},
              .optimum = 1,
              .reference = {{0, {1, 1e-6}}}};
    MethodRun& run = race.runs.emplace_back();
    for (int k = 0; k < 9; ++k)
      run.trace.push_back({{.iteration = k, .objective = 1 + 2 * std::pow(0.1, k)}});
    const std::vector<double> gaps = figuresOf(race).at(0).series.at(0).y;
    QVERIFY(std::abs(gaps[5] / 2e-5 - 1) < 1e-6);
    QVERIFY(std::isnan(gaps[6]) && std::isnan(gaps[8]));
  }
};

PROXLENS_SUITE(GapsTest)
#include "gaps_test.moc"
