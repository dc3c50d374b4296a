// Every plot can be read, zoomed, panned and maximised.
#include "ui/plots/curve_plot.h"

#include <QApplication>
#include <QSignalSpy>
#include <QTest>
#include <QToolButton>

#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"

using namespace proxlens::ui;
using proxlens::test::WindowDriver;

namespace {

Chart powersOfK() {
  Chart chart{.x = {"Iteration"}, .y = {"Gap", true}, .curves = {{"Slow"}, {"Fast"}}};
  for (int k = 1; k <= 40; ++k) {
    for (int index = 0; index < 2; ++index) {
      chart.curves[index].x.push_back(k);
      chart.curves[index].y.push_back(index == 1 && k == 21 ? NAN : std::pow(k, -1 - index));
    }
  }
  return chart;
}

struct ShownPlot : CurvePlot {
  explicit ShownPlot(Chart chart = powersOfK()) {
    resize(600, 400);
    setChart(std::move(chart));
    show();
  }

  void hover(QPoint at) {
    QMouseEvent event(QEvent::MouseMove, at, mapToGlobal(at), Qt::NoButton, {}, {});
    QApplication::sendEvent(this, &event);
  }
  void turnWheel(QPoint at, int notches) {
    QWheelEvent event(at, mapToGlobal(at), {}, {0, 120 * notches}, {}, {}, Qt::NoScrollPhase,
                      false);
    QApplication::sendEvent(this, &event);
  }
  // The margins may change by a few pixels from one drawing to the next.
  int widthOfTenIterations() const { return positionOf(20, 1).x() - positionOf(10, 1).x(); }
};

bool near(QPoint first, QPoint second) {
  return (first - second).manhattanLength() <= 3;
}

}  // namespace

class CurvePlotTest : public QObject {
  Q_OBJECT

 private slots:
  void theMouseReadsTheNearestPoint() {
    ShownPlot plot;
    plot.hover(plot.positionOf(8, 1.0 / 64) + QPoint(1, 4));
    QCOMPARE(plot.reading(), "Fast\nIteration: 8\nGap: 0.015625");
    plot.hover({1, 1});
    QCOMPARE(plot.reading(), "");

    plot.hover(plot.positionOf(40, 1.0 / 40));
    plot.setChart({.message = "Nothing to see"});
    QCOMPARE(plot.reading(), "");
  }

  void aCellOfAHeatMapIsReadByItsNames() {
    ShownPlot plot({.x = {.label = "Weight", .names = {"0.1", "1"}},
                    .y = {.label = "Delta", .names = {"2", "4"}},
                    .heatMap = HeatMap{2, 2, {20, 21, 22.5, 23}, "PSNR"}});
    plot.hover(plot.positionOf(0.3, 0.8));
    QCOMPARE(plot.reading(), "Weight: 0.1\nDelta: 4\nPSNR: 22.5");
  }

  void theKeysReadEveryPoint() {
    ShownPlot plot;
    plot.positionOf(1, 1);
    const auto after = [&](std::initializer_list<Qt::Key> keys) {
      for (const Qt::Key key : keys) QTest::keyClick(&plot, key);
      return plot.reading().replace('\n', ' ');
    };
    QCOMPARE(after({Qt::Key_Left}), "Slow Iteration: 40 Gap: 0.025");
    QCOMPARE(after({Qt::Key_PageUp, Qt::Key_PageUp, Qt::Key_Down}),
             "Fast Iteration: 20 Gap: 0.0025");
    QVERIFY(after({Qt::Key_Right}).startsWith("Fast Iteration: 22 "));
    QCOMPARE(after({Qt::Key_Home, Qt::Key_Left}), "Fast Iteration: 1 Gap: 1");
    QCOMPARE(plot.accessibleDescription(), plot.reading());
  }

  void itZoomsAboutThePointerAndPans() {
    ShownPlot plot;
    const QSignalSpy picks(&plot, &CurvePlot::picked);
    const int fitted = plot.widthOfTenIterations();
    const QPoint fixed = plot.positionOf(15, 0.01);
    plot.turnWheel(fixed, 3);
    QVERIFY(near(plot.positionOf(15, 0.01), fixed));
    QVERIFY(std::abs(plot.widthOfTenIterations() - 2.197 * fitted) < 10);

    QTest::mousePress(&plot, Qt::LeftButton, {}, fixed);
    QTest::mouseMove(&plot, fixed + QPoint(50, -30));
    QTest::mouseRelease(&plot, Qt::LeftButton, {}, fixed + QPoint(50, -30));
    QVERIFY(near(plot.positionOf(15, 0.01), fixed + QPoint(50, -30)));
    QCOMPARE(picks.size(), 0);
    QTest::mouseClick(&plot, Qt::LeftButton, {}, plot.positionOf(17, 0.01));
    QCOMPARE(qRound(picks.at(0).at(0).toDouble()), 17);

    plot.setChart(powersOfK());  // As while a run goes on.
    QCOMPARE_GT(plot.widthOfTenIterations(), 2 * fitted);
    QTest::mouseClick(plot.findChild<QToolButton*>("resetZoom"), Qt::LeftButton);
    QCOMPARE_LT(std::abs(plot.widthOfTenIterations() - fitted), 5);
  }

  void theKeysZoomAndPanWithinLimits() {
    ShownPlot plot;
    const int fitted = plot.widthOfTenIterations();
    QTest::keyClick(&plot, Qt::Key_Plus);
    QVERIFY(std::abs(plot.widthOfTenIterations() - 1.5 * fitted) < 10);
    const QPoint before = plot.positionOf(20, 0.01);
    QTest::keyClick(&plot, Qt::Key_Right, Qt::ShiftModifier);
    QCOMPARE_LT(plot.positionOf(20, 0.01).x(), before.x() - 40);
    for (const Qt::Key key : {Qt::Key_Plus, Qt::Key_Minus}) {
      for (int press = 0; press < 80; ++press) QTest::keyClick(&plot, key);
      QVERIFY(!plot.toImage(1).isNull());
    }
    QTest::keyClick(&plot, Qt::Key_0);
    QCOMPARE_LT(std::abs(plot.widthOfTenIterations() - fitted), 5);

    QTest::keyClick(&plot, Qt::Key_Plus);
    Chart other = powersOfK();
    other.y.label = "Residual";
    plot.setChart(other);
    QCOMPARE_LT(std::abs(plot.widthOfTenIterations() - fitted), 5);
  }

  void aMaximisedPlotFollowsItsRunsAndItsWindow() {
    WindowDriver driver;
    driver.openSmallPicture();
    QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
    auto* plot = driver.find<CurvePlot>("lowerPlot/plot");
    plot->setFocus();
    driver.click("lowerPlot/maximise");
    QCOMPARE(plot->surface()->geometry(), driver.find("columns")->geometry());
    QCOMPARE(QApplication::focusWidget(), plot->surface());

    for (const char* name : {"First", "Second"}) {
      driver.session().runner().run(name);
      driver.waitUntilIdle();
    }
    driver.window().resize(1366, 768);
    QTRY_COMPARE(plot->surface()->width(), 1366);
    const Curve& curve = plot->chart().curves.back();
    QCOMPARE_GT(plot->positionOf(curve.x.back(), curve.y.back()).x(), 1200);
    QCOMPARE(plot->legend().size(), driver.session().runs().all().size());
    QTest::keyClick(plot->surface(), Qt::Key_End);
    QVERIFY2(plot->reading().startsWith(driver.session().runs().all().front().name),
             qPrintable(plot->reading()));

    QTest::keyClick(plot->surface(), Qt::Key_Escape);
    QVERIFY(!plot->maximised() && plot->hasFocus());
    QCOMPARE_LT(plot->positionOf(curve.x.back(), curve.y.back()).x(), plot->width());
    QTest::keyClick(plot, Qt::Key_Return);
    QVERIFY(plot->maximised());
    driver.trigger("showLandscape");  // It has no place for this plot.
    QVERIFY(!plot->maximised());

    driver.find<CurvePlot>("landscape/objectives")->setMaximised(true);  // The window closes so.
  }
};

PROXLENS_SUITE(CurvePlotTest)
#include "curve_plot_test.moc"
