// Bounds, line searches and filter factors, as the window draws them.
#include <QLabel>
#include <QTest>
#include <QTreeWidget>

#include "core/recipe/recipe_options.h"
#include "tests/support/suite.h"
#include "tests/ui/support/charts.h"
#include "tests/ui/support/window_driver.h"
#include "ui/theme/labels.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

void change(WindowDriver& driver, const std::vector<Setting>& settings) {
  driver.session().setRecipe(withSettings(driver.session().recipe(), settings));
}

void openSmoothProblem(WindowDriver& driver) {
  driver.openSmallPicture();
  driver.session().runner().setLive(false);
  change(driver, {{"noise", "gaussian:sigma=2"},
                  {"prior", "hs:weight=0.1,delta=1"},
                  {"constraint", "none"},
                  {"iterations", "25"},
                  {"tolerance", "0"}});
}

void runAs(WindowDriver& driver, const std::string& method, const QString& name) {
  change(driver, {{"method", method}});
  driver.session().runner().run(name);
  driver.waitUntilIdle();
}

void stepInto(WindowDriver& driver, const std::string& method) {
  change(driver, {{"method", method}});
  driver.workbench().showPage("inside-the-step");
  driver.click("inside-the-step/restart");
  driver.waitUntilIdle();
}

}  // namespace

class TheoryTest : public QObject {
  Q_OBJECT

 private slots:
  void eachRunLiesUnderItsBound() {
    WindowDriver driver;
    openSmoothProblem(driver);
    runAs(driver, "ista", "Plain");
    runAs(driver, "nmbb", "Unproved");
    runAs(driver, "fista", "Fast");
    driver.click("upperPlot/bounds");
    driver.waitUntilIdle();
    const Chart& chart = driver.find<CurvePlot>("upperPlot/plot")->chart();
    QVERIFY(staysUnderItsBound(chart, "Plain") && staysUnderItsBound(chart, "Fast"));
    QCOMPARE(std::ranges::count(chart.curves, "Bound on Unproved", &Curve::name), 0);
    const Curve& bound = curveNamed(chart, "Bound on Plain");
    QVERIFY(chart.x.logarithmic && std::abs(valueAt(bound, 2) / valueAt(bound, 20) - 10) < 0.1);
    QVERIFY2(driver.text("upperPlot/theorem").contains("(k + a − 1)²)\nL = "),
             qPrintable(driver.text("upperPlot/theorem")));

    driver.session().selectRun(driver.session().runs().all().rbegin()[1].number);
    QVERIFY(driver.text("upperPlot/theorem").startsWith("No bound: "));
    driver.click("upperPlot/bounds");
    QVERIFY(!driver.find("upperPlot/theorem")->isVisible() && !chart.x.logarithmic);
  }

  void aLandscapesBoundsFollowItsStart() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    driver.choose("landscape/problems", "quadratic");
    driver.click("landscape/bounds");
    const Chart& chart = driver.find<CurvePlot>("landscape/objectives")->chart();
    QVERIFY(staysUnderItsBound(chart, "Steepest descent"));
    QVERIFY(driver.text("landscape/theorem").endsWith("‖x₀ − x*‖ = 5"));
    QTest::keyClick(driver.find("map"), Qt::Key_Up);
    QVERIFY(staysUnderItsBound(chart, "Steepest descent"));
    QVERIFY(!driver.text("landscape/theorem").endsWith("= 5"));
    driver.choose("landscape/problems", "cauchy");
    QVERIFY(driver.text("landscape/theorem").contains("not known to be convex"));
  }

  void theTrialsLieOnTheRay_data() {
    QTest::addColumn<QString>("method");
    QTest::addColumn<QString>("line");
    QTest::newRow("armijo") << "gp:alpha=8,sufficient=0.3,shrink=0.6"
                            << "Armijo line";
    QTest::newRow("wolfe") << "steepest-descent-wolfe:alpha=0.05,sufficient=0.2,curvature=0.4"
                           << "Armijo line";
    QTest::newRow("nonmonotone") << "nmbb:alpha=12"
                                 << "Nonmonotone line";
    QTest::newRow("majorisation") << "fista:alpha=4"
                                  << "Majorant";
  }

  // The solver and the ray evaluate F apart, in single precision and under an open boundary.
  void theTrialsLieOnTheRay() {
    QFETCH(QString, method);
    QFETCH(QString, line);
    WindowDriver driver;
    openSmoothProblem(driver);
    change(driver, {{"boundary", "open"}});
    stepInto(driver, method.toStdString());
    QCOMPARE_GT(driver.session().view().stepSnapshot()->detail.trials.size(), 1U);
    for (int iteration = 1; iteration <= 4; ++iteration) {
      const Chart& chart = driver.find<CurvePlot>("inside-the-step/search")->chart();
      const StepSnapshot& step = *driver.session().view().stepSnapshot();
      const Curve& along = chart.curves.at(0);
      const double slack = 0.02 * (chart.y.range->second - chart.y.range->first);
      QCOMPARE(curveNamed(chart, "Refused").x.size() + 1, step.detail.trials.size());
      for (const Trial& trial : step.detail.trials) {
        QCOMPARE_LT(std::abs(valueAt(along, trial.step) - trial.left), slack);
        if (line == "Majorant" && !trial.accepted) continue;
        QCOMPARE_LT(std::abs(valueAt(curveNamed(chart, line), trial.step) - trial.right), slack);
      }
      if (line != "Majorant")
        QCOMPARE_LT(std::abs(along.y[0] - step.previous.record.objective), slack);
      driver.click("inside-the-step/next");
      driver.waitUntilIdle();
    }
  }

  void drawingTheRayChangesNoRun() {
    WindowDriver driver;
    openSmoothProblem(driver);
    change(driver, {{"prior", "tv:weight=0.3"}, {"constraint", "nonnegative"}});
    for (const char* method : {"isfbem", "vmila"}) {
      driver.workbench().showPage("picture");
      runAs(driver, method, "Unwatched");
      const auto unwatched = driver.session().runs().selected()->result;
      driver.workbench().showPage("inside-the-step");
      runAs(driver, method, "Watched");
      QVERIFY(!driver.session().view().stepSnapshot()->detail.ray.steps.empty());
      const Result& watched = *driver.session().runs().selected()->result;
      QVERIFY(&watched != unwatched.get() && watched.image.pixels == unwatched->image.pixels);
      QCOMPARE(watched.total.blurApplications, unwatched->total.blurApplications);
    }
  }

  void aProjectorShowsEveryTrial() {
    WindowDriver driver;
    openSmoothProblem(driver);
    driver.trigger("showLessons");
    driver.window().resize(1366, 768);
    driver.trigger("presentation");
    for (const char* method : {"ista:alpha=4", "fista", "fb-cruz-nghia"}) {
      stepInto(driver, method);
      QTest::qWait(50);
      const auto* table = driver.find<QTreeWidget>("trials");
      const auto* list = driver.find<QLabel>("verdict");
      QCOMPARE_GT(table->topLevelItemCount(), 3);
      QCOMPARE_GE(list->height(), list->heightForWidth(list->width()));
      for (int row = 0; row < table->topLevelItemCount(); ++row) {
        const QTreeWidgetItem* item = table->topLevelItem(row);
        const QPoint middle(10, table->visualItemRect(item).center().y());
        QVERIFY2(table->viewport()->visibleRegion().contains(middle) ||
                     list->text().contains(' ' + item->text(1)),
                 method);
      }
      QCOMPARE_GE(driver.find("inside-the-step/search")->height(), 220);
      QCOMPARE(driver.window().size(), QSize(1366, 768));
    }
    driver.trigger("presentation");
  }

  void singularValuesNeedThePeriodicBoundary() {
    WindowDriver driver;
    openSmoothProblem(driver);
    change(driver, {{"boundary", "open"}, {"prior", "tikhonov:weight=0.01,order=0"}});
    driver.trigger("showSingularValues");
    runAs(driver, "wiener", "Open");
    QVERIFY(driver.find<CurvePlot>("picard")->chart().message.contains("periodic boundary"));

    change(driver, {{"boundary", "periodic"}});
    runAs(driver, "wiener", "Periodic");
    const Chart& factors = driver.find<CurvePlot>("factors")->chart();
    driver.waitUntil([&] { return factors.message.isEmpty(); });
    QCOMPARE(factors.curves.size(), 2U);
    QCOMPARE_LT(std::abs(valueAt(curveNamed(factors, "Periodic"), 0.1) - 0.5), 0.02);
    QCOMPARE(curveNamed(driver.find<CurvePlot>("picard")->chart(), "Noise").y.at(0), 2.0);
  }
};

PROXLENS_SUITE(TheoryTest)
#include "theory_test.moc"
