#include <QApplication>
#include <QScreen>
#include <QTest>
#include <QToolBar>
#include <QToolButton>

#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/curve_plot.h"
#include "ui/theme/theme.h"
#include "ui/window/main_window.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

// The window on a projector, on a small screen, and under the keyboard alone.
class PresentingTest : public QObject {
  Q_OBJECT

  static Chart chartOf(const QStringList& names) {
    Chart chart{.x = {"Iteration"}, .y = {"Gap", true}, .legend = true};
    for (const QString& name : names) {
      const int index = static_cast<int>(chart.curves.size());
      Curve& curve = chart.curves.emplace_back(Curve{name, theme().series(index)});
      for (int k = 1; k <= 100; ++k) {
        curve.x.push_back(k);
        curve.y.push_back(std::pow(k, -0.3 * index));
      }
    }
    return chart;
  }

 private slots:
  void noLegendIsClipped() {
    WindowDriver driver;
    driver.trigger("presentation");
    const QStringList all{"SGP",
                          "SFBEM",
                          "FISTA",
                          "Scaled L-BFGS (weight 0.045)",
                          "1/k",
                          "1/k²",
                          "Richardson–Lucy, accelerated"};
    CurvePlot plot;
    plot.show();
    for (int count = 1; count <= all.size(); ++count) {
      for (int width = 280; width < 900; width += 37) {
        plot.resize(width, 150 + width / 3);
        plot.setChart(chartOf(all.mid(0, count)));
        QCoreApplication::processEvents();
        const std::vector<CurvePlot::LegendEntry> legend = plot.legend();
        QCOMPARE(std::ssize(legend), count);
        for (const CurvePlot::LegendEntry& entry : legend) {
          QVERIFY2(entry.whole,
                   qPrintable(QString("%1 of %2 in %3").arg(entry.text).arg(count).arg(width)));
        }
        for (int i = 0; count <= 3 && i < count; ++i) QCOMPARE(legend[i].text, all[i]);
      }
    }
  }

  void theLegendLeavesTheNamesOfRoundsFree() {
    WindowDriver driver;
    CurvePlot plot;
    plot.resize(600, 400);
    plot.show();
    Chart chart = chartOf({"SGP", "SFBEM"});
    chart.curves[0].y = chart.curves[1].y;
    const auto coversTheTop = [&] {
      plot.setChart(chart);
      QCoreApplication::processEvents();
      const QRect topStrip(plot.positionOf(1, 1), plot.positionOf(100, 0.8));
      return std::ranges::any_of(plot.legend(), [&](const CurvePlot::LegendEntry& entry) {
        return entry.place.intersects(topStrip);
      });
    };
    QVERIFY(coversTheTop());
    chart.dividers = {{1, "Round 1"}, {90, "2"}};
    QVERIFY(!coversTheTop());
  }

  void aRivalIsDrawnInFullColourAndNoHairline() {
    WindowDriver driver;
    driver.trigger("presentation");
    const auto inkOf = [](bool faint) {
      CurvePlot plot;
      plot.resize(400, 300);
      plot.setChart(
          {.curves = {{.colour = theme().series(1), .x = {0, 1}, .y = {0, 1}, .faint = faint}}});
      const QImage seen = plot.toImage(2).convertToFormat(QImage::Format_RGB32);
      const auto* pixels = reinterpret_cast<const QRgb*>(seen.constBits());
      return std::count(pixels, pixels + seen.sizeInBytes() / 4, theme().series(1).rgb());
    };
    QCOMPARE_GT(inkOf(true), inkOf(false) * 3 / 4);
    QCOMPARE_LT(inkOf(true), inkOf(false));
  }

  void tabGoesRoundTheWindow() {
    WindowDriver driver;
    driver.openSmallPicture();
    QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
    QWidget* start =
        driver.find<QToolBar>("toolbar")->widgetForAction(driver.find<QAction>("presentation"));
    for (const bool presenting : {false, true}) {
      if (presenting) driver.trigger("presentation");
      for (const Qt::Key key : {Qt::Key_Tab, Qt::Key_Backtab}) {
        start->setFocus();
        QSet<QWidget*> visited;
        while (!visited.contains(QApplication::focusWidget())) {
          visited << QApplication::focusWidget();
          QVERIFY(QApplication::focusWidget()->isVisible());
          QTest::keyClick(QApplication::focusWidget(), key);
        }
        QCOMPARE(QApplication::focusWidget(), start);
        QVERIFY(visited.contains(driver.find("mainView")));
        QVERIFY(visited.contains(driver.find("lowerPlot/quantity")));
      }
    }
  }

  // A screen of 1920×1080 at a scale factor of 2 leaves a window 944 wide.
  void theWindowFitsItsScreen() {
    WindowDriver driver;
    MainWindow fresh;
    fresh.show();
    const QSize screen = fresh.screen()->availableSize().expandedTo(fresh.minimumSize());
    QCOMPARE(fresh.size().boundedTo(screen), fresh.size());

    driver.openSmallPicture();
    for (const char* page : {"", "compare", "sweep"}) {
      if (*page != 0) driver.trigger(page);
      driver.waitUntil([&] { return !driver.session().studies().running(); });
      QTRY_COMPARE_LE(driver.window().minimumSizeHint().width(), 944);
    }
  }

  void everyToolbarButtonStaysInView() {
    WindowDriver driver;
    driver.openSmallPicture();
    const auto* toolbar = driver.find<QToolBar>("toolbar");
    const auto count = [&](bool (*test)(const QToolButton*)) {
      return std::ranges::count_if(toolbar->actions(), [&](QAction* action) {
        const auto* button = qobject_cast<QToolButton*>(toolbar->widgetForAction(action));
        return button != nullptr && test(button);
      });
    };
    const auto hidden = [](const QToolButton* button) { return !button->isVisible(); };
    const auto nameless = [](const QToolButton* button) {
      return button->toolButtonStyle() == Qt::ToolButtonIconOnly;
    };
    for (const bool presenting : {false, true}) {
      if (presenting) driver.trigger("presentation");
      driver.window().resize(1, 720);
      QTRY_VERIFY(count(nameless) > 0);
      QTRY_COMPARE(count(hidden), 0);
      driver.window().resize(2400, 720);
      QTRY_COMPARE(count(nameless), 0);
    }
  }
};

PROXLENS_SUITE(PresentingTest)
#include "presenting_test.moc"
