#include <QSlider>
#include <QTest>
#include <QTreeWidget>

#include "core/solvers/catalogue.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/forms/parameter_field.h"
#include "ui/plots/curve_plot.h"
#include "ui/teaching/landscape/landscape_view.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

using namespace proxlens;
using namespace proxlens::ui;
using test::WindowDriver;

namespace {

QTreeWidgetItem* methodItem(WindowDriver& driver, const QString& title) {
  return driver.find<QTreeWidget>("landscape/methods")->findItems(title, Qt::MatchExactly).at(0);
}

void toggle(WindowDriver& driver, const QString& title) {
  auto* list = driver.find<QTreeWidget>("landscape/methods");
  list->scrollToItem(methodItem(driver, title));
  const QRect row = list->visualItemRect(methodItem(driver, title));
  QTest::mouseClick(list->viewport(), Qt::LeftButton, {}, {row.left() + 10, row.center().y()});
}

}  // namespace

class LandscapePageTest : public QObject {
  Q_OBJECT

 private slots:
  void draggingTheStartMovesEveryPath() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    driver.choose("landscape/problems", "cauchy");
    auto* map = driver.find<LandscapeView>("map");
    const auto near = [](Point2 place, Point2 target, double reach) {
      return std::hypot(place.x - target.x, place.y - target.y) < reach;
    };
    QPoint from = map->positionOf(landscapeNamed("cauchy").start).toPoint();
    for (const Footstep& minimiser : minimisers(landscapeNamed("cauchy"))) {
      const Point2 start{minimiser.place.x + 0.1, minimiser.place.y + 0.1};
      const QPoint to = map->positionOf(start).toPoint();
      driver.drag(map, std::exchange(from, to), to);
      QCOMPARE(map->trails().size(), 3U);
      for (const Trail& trail : map->trails()) {
        QVERIFY(near(trail.walk.footsteps.front().place, start, 0.02));
      }
      QVERIFY(near(map->trails()[0].walk.footsteps.back().place, minimiser.place, 1e-3));
    }

    const Point2 before = map->trails()[0].walk.footsteps[0].place;
    QTest::keyClick(map, Qt::Key_Up);
    QVERIFY(map->trails()[0].walk.footsteps[0].place.y > before.y);
    const QPoint outside = map->positionOf({-0.3, 2}).toPoint();
    driver.drag(map, from, outside);
    QVERIFY(map->trails()[0].walk.footsteps[0].place.x > 0);
  }

  void methodsAreTickedAndSteppedThrough() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    auto* map = driver.find<LandscapeView>("map");
    toggle(driver, "FISTA");
    toggle(driver, "Landweber");
    toggle(driver, "Richardson–Lucy");  // It needs Poisson noise.
    QVERIFY(methodItem(driver, "Richardson–Lucy")->toolTip(0).contains("Poisson"));
    QCOMPARE(map->trails().size(), 3U);
    const auto landweber = [&] { return map->trails().back().walk.footsteps; };
    QCOMPARE(map->trails().back().method.name(), "landweber");

    driver.type("landscape/alpha/number", "0.5");
    driver.click("landscape/next");
    const QString numbers = driver.text("landscape/numbers");
    QVERIFY2(numbers.startsWith("Landweber") &&
                 numbers.contains("α = " + shortNumber(landweber()[2].record.steplength)) &&
                 numbers.contains("x = (" + shortNumber(landweber()[2].place.x)),
             qPrintable(numbers));
    QVERIFY(std::abs(landweber()[2].record.steplength - 0.5) < 0.02);

    driver.click("landscape/play");
    driver.waitUntil([&] { return driver.find<QSlider>("landscape/iteration")->value() > 2; });
  }

  void theLandscapeIsDrawnWhereItsNumbersSay() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    auto* map = driver.find<LandscapeView>("map");
    for (const Landscape& landscape : landscapes()) {
      driver.choose("landscape/problems", toQString(landscape.name));
      const Trail& trail = map->trails()[0];
      driver.find<QSlider>("landscape/iteration")->setValue(0);
      const QImage before = map->grab().toImage();
      driver.click("landscape/next");
      const QImage after = map->grab().toImage();
      // A corner of the dot, where no arrow ends.
      const QPoint dot = map->positionOf(trail.walk.footsteps[1].place).toPoint();
      const auto inked = [&](const QImage& image) {
        int count = 0;
        for (int pixel = 0; pixel < 81; ++pixel) {
          const QPoint at = dot + QPoint(pixel % 9 - 4, pixel / 9 - 4);
          count += image.pixelColor(at) == theme().series(trail.colour) ? 1 : 0;
        }
        return count;
      };
      QVERIFY2(inked(after) > inked(before), landscape.name.c_str());
    }

    const double unit = map->positionOf({1, 0}).x() - map->positionOf({0, 0}).x();
    QCOMPARE(map->positionOf({0, 0}).y() - map->positionOf({0, 1}).y(), unit);
    QTest::keyClick(map, Qt::Key_Plus);
    QCOMPARE(map->positionOf({1, 0}).x() - map->positionOf({0, 0}).x(), 1.5 * unit);
    driver.click("landscape/fit");
    QVERIFY(map->fitted());
  }

  void theSelectedMethodOffersEveryParameter() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    auto* list = driver.find<QTreeWidget>("landscape/methods");
    for (const char* name : {"sgp", "double-fb", "scaled-lbfgs", "fista"}) {
      const Entry& entry = methodCatalogue().at(name);
      list->setCurrentItem(methodItem(driver, toQString(entry.title)));
      QCOMPARE(driver.find("landscape/parameters")->findChildren<ParameterField*>().size(),
               std::ssize(entry.parameters));
    }
    QCOMPARE(driver.text("landscape/fullName"), "Fast iterative shrinkage-thresholding algorithm");
    driver.type("landscape/a/number", "8");
    const auto* map = driver.find<LandscapeView>("map");
    QCOMPARE(map->trails()[1].walk.footsteps.at(3).record.inertia, 0.1);
    driver.choose("landscape/inertia/words", "off");
    QVERIFY(map->trails()[1].walk.footsteps.back().place ==
            map->trails()[0].walk.footsteps.back().place);  // It is ISTA now.
  }

  void aPartThatDoesNotSuitIsRefused() {
    WindowDriver driver;
    driver.trigger("showBuildAMethod");
    driver.click("build-a-method/walk");
    const Choice before = driver.find<LandscapeView>("map")->trails()[0].method;
    driver.choose("landscape/steplength/words", "spiral");
    QVERIFY(driver.text("landscape/objection").contains("Poisson"));
    QCOMPARE(driver.find<LandscapeView>("map")->trails()[0].method, before);
    QCOMPARE(driver.find<ParameterField>("landscape/steplength")->text(),
             before.text("steplength"));
  }

  void theObjectiveIsPlottedAndFollowsTheConditioning() {
    WindowDriver driver;
    driver.trigger("showLandscape");
    auto* plot = driver.find<CurvePlot>("landscape/objectives");
    for (const double ratio : {10, 400}) {
      driver.type("landscape/conditioning/number", QString::number(ratio));
      QCOMPARE(plot->chart().curves.size(), 3U);
      // Along the floor, a step of α keeps 1 − α/κ of the way to go, and F is its square.
      const double step =
          driver.find<LandscapeView>("map")->trails()[0].walk.footsteps.at(21).record.steplength;
      const std::vector<double>& gaps = plot->chart().curves[0].y;
      QVERIFY(std::abs(gaps.at(21) / gaps.at(20) - std::pow(1 - step / ratio, 2)) < 1e-3);
    }
    QTest::mouseClick(plot, Qt::LeftButton, {}, plot->positionOf(50, 1));
    const int picked = driver.find<QSlider>("landscape/iteration")->value();
    QVERIFY(std::abs(picked - 50) <= 1);
    QCOMPARE(plot->cursorAt(), picked);
  }

  void aBuiltMethodStaysFromOneLandscapeToTheNext() {
    WindowDriver driver;
    driver.trigger("showBuildAMethod");
    driver.click("build-a-method/walk");
    driver.click("build-a-method/walk");
    QCOMPARE(methodItem(driver, "Your method")->checkState(0), Qt::Checked);
    driver.choose("landscape/problems", "poisson");
    const auto* list = driver.find<QTreeWidget>("landscape/methods");
    QCOMPARE(list->findItems("Your method", Qt::MatchExactly).size(), 1);
    QCOMPARE(methodItem(driver, "Your method")->checkState(0), Qt::Unchecked);
  }
};

PROXLENS_SUITE(LandscapePageTest)
#include "landscape_page_test.moc"
