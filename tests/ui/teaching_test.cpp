#include <QAbstractButton>
#include <QComboBox>
#include <QSlider>
#include <QTest>

#include "core/job/recipe_options.h"
#include "core/solvers/catalogue.h"
#include "tests/ui/support/window_driver.h"
#include "ui/teaching/code_box.h"
#include "ui/teaching/landscape_view.h"
#include "ui/teaching/trial_table.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::ui;
using test::WindowDriver;

namespace {

Recipe changed(WindowDriver& driver, const std::vector<Setting>& settings) {
  return withSettings(driver.session().recipe(), settings);
}

void openPicture(WindowDriver& driver, const std::string& method) {
  driver.openSmallPicture();
  driver.session().setLive(false);
  driver.session().setRecipe(changed(
      driver, {{"prior", "hs:weight=0.1,delta=1"}, {"method", method}, {"iterations", "15"}}));
}

void click(WindowDriver& driver, const QString& names) {
  driver.click(names);
  driver.waitUntilIdle();
}

// These classes have no meta-object of their own to be found by.
QString valueOf(WindowDriver& driver, const QString& role) {
  for (const CodeLine& line : static_cast<CodeBox*>(driver.find("inside-the-step/code"))->lines()) {
    if (line.role == role) return line.value;
  }
  return "no such line";
}

const Array<float>& tile(WindowDriver& driver, const QString& name) {
  return *driver.find<PictureView>("inside-the-step/" + name)->side(0).layers.at(0).floats;
}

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

class TeachingTest : public QObject {
  Q_OBJECT

 private slots:
  void insideTheStepShowsTheSolversOwnNumbers() {
    WindowDriver driver;
    openPicture(driver, "sfbem");
    driver.trigger("showInsideTheStep");
    driver.waitUntilIdle();
    QCOMPARE(driver.text("inside-the-step/heading"), "SFBEM, iteration 1");

    // From α = 10, each trial is the last divided by 1.2, and only the last is accepted.
    const std::vector<Trial> trials = driver.session().stepSnapshot()->detail.trials;
    const auto* table = driver.find<QTreeWidget>("trials");
    QVERIFY(trials.size() > 3);
    QCOMPARE(table->topLevelItemCount(), static_cast<int>(trials.size()));
    for (int row = 0; row < table->topLevelItemCount(); ++row) {
      const QTreeWidgetItem& item = *table->topLevelItem(row);
      const bool last = row + 1 == table->topLevelItemCount();
      QCOMPARE(item.text(1), shortNumber(10 / std::pow(1.2, row)));
      QVERIFY(std::abs(item.text(2).toDouble() / trials[row].left - 1) < 1e-3);
      QCOMPARE(item.text(2).toDouble() <= item.text(4).toDouble(), last);
      QCOMPARE(item.text(5).contains("accepted"), last);
    }
    QCOMPARE(valueOf(driver, "Steplength"), "α = 10");
    QCOMPARE(valueOf(driver, "Search"), "α = " + shortNumber(trials.back().step));

    for (int step = 0; step < 3; ++step) click(driver, "inside-the-step/next");
    QCOMPARE(driver.text("inside-the-step/heading"), "SFBEM, iteration 4");
    QCOMPARE(valueOf(driver, "Inertia"), "k = 3, β = " + shortNumber((3 - 1) / (3 + 2.1)));
    const auto step = driver.session().stepSnapshot();
    QVERIFY(valueOf(driver, "Update").contains(shortNumber(step->row.record.objective, 6)));
    QVERIFY(tile(driver, "origin") == step->detail.origin);
    QVERIFY(tile(driver, "gradient") == step->detail.gradient);
    QVERIFY(tile(driver, "metric") == step->detail.metric);

    const Curve& history = driver.find<CurvePlot>("history")->chart().curves.at(0);
    QCOMPARE(history.y.at(1), trials.back().step);
    QCOMPARE(history.x.back(), 4);

    click(driver, "inside-the-step/restart");
    QCOMPARE(driver.text("inside-the-step/heading"), "SFBEM, iteration 1");
  }

  void activeConstraintsAreThePixelsOnABound() {
    WindowDriver driver;
    openPicture(driver, "gp");
    driver.session().setRecipe(changed(driver, {{"constraint", "box:min=40,max=150"}}));
    driver.trigger("showInsideTheStep");
    driver.waitUntilIdle();
    const Picture& iterate = driver.session().stepSnapshot()->iterate;
    int count = 0;
    for (Index y = 0; y < iterate.frame.height; ++y) {
      for (Index x = 0; x < iterate.frame.width; ++x) {
        const bool bound = iterate.value(x, y) == 40 || iterate.value(x, y) == 150;
        QCOMPARE(tile(driver, "active")(x, y) == 1, bound);
        count += bound ? 1 : 0;
      }
    }
    QVERIFY(count > 0);
    QVERIFY(driver.text("activeNote").contains(shortNumber(100.0 * count / (96 * 80), 2)));
  }

  void everyMethodCanBeSeenFromInside() {
    WindowDriver driver;
    openPicture(driver, "gp");
    driver.trigger("showInsideTheStep");
    const Recipe base = changed(driver, {{"boundary", "periodic"}});
    const std::vector<std::vector<Setting>> models{
        {{"noise", "poisson"}, {"prior", "tv:weight=0.01"}},
        {{"noise", "poisson"}, {"prior", "none"}},
        {{"prior", "none"}},
        {{"prior", "tikhonov:weight=0.01"}, {"constraint", "none"}}};
    for (const Entry& entry : methodCatalogue().entries) {
      if (entry.name == "auto") continue;
      Recipe recipe;
      for (const auto& model : models) {
        recipe = withSettings(base, model);
        recipe.method = Choice(entry);
        if (!unsuitable(recipe)) break;
      }
      driver.session().clearRuns();
      driver.session().setRecipe(recipe);
      click(driver, "inside-the-step/restart");
      const char* name = entry.name.c_str();
      QVERIFY2(driver.text("inside-the-step/heading").endsWith(", iteration 1"), name);
      const auto step = driver.session().stepSnapshot();
      QVERIFY2(valueOf(driver, "Update").contains(shortNumber(step->row.record.objective, 6)),
               name);
      const auto* table = driver.find<QTreeWidget>("trials");
      QVERIFY2(table->isVisible() == !step->detail.trials.empty(), name);
      QVERIFY2(table->isVisible() == valueOf(driver, "Search").contains('='), name);
    }
  }

  void nothingIsRecordedOnceThePageIsClosed() {
    WindowDriver driver;
    openPicture(driver, "gp");
    driver.workbench().showPage("inside-the-step");
    driver.session().run();
    driver.waitUntilIdle();
    QCOMPARE(driver.text("inside-the-step/heading"), "GP, iteration 15");
    driver.click("close-inside-the-step");
    driver.session().run();
    driver.waitUntilIdle();
    QVERIFY(driver.session().stepSnapshot() == nullptr);
  }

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

  void partsThatMatchAPresetAreThatPreset() {
    WindowDriver driver;
    openPicture(driver, "fista");
    driver.trigger("showBuildAMethod");
    QCOMPARE(driver.text("build-a-method/name"), "This is FISTA");
    driver.choose("build-a-method/metric", "split");
    QCOMPARE(driver.text("build-a-method/name"), "This is SFBEM");
    QVERIFY(driver.text("build-a-method/code").contains("S = y/V(y)"));
    click(driver, "build-a-method/run");
    const Run& built = *driver.session().selectedRun();
    QCOMPARE(built.name, "SFBEM");
    QCOMPARE(built.settings.recipe.method.name(), "custom");
    const Recipe preset = changed(driver, {{"method", "sfbem"}});
    Observer quiet;
    QVERIFY(restore(built.subject.inputs(preset), preset, quiet).image.pixels ==
            built.result->image.pixels);
  }

  void aNewMixIsMarkedAndRunsEverywhere() {
    WindowDriver driver;
    openPicture(driver, "sgp");
    driver.trigger("showBuildAMethod");
    driver.choose("build-a-method/inertia", "nesterov");
    QCOMPARE(driver.text("build-a-method/name"), "No published guarantee");
    click(driver, "build-a-method/run");
    const std::vector<TraceRow>& trace = driver.session().selectedRun()->trace;
    QVERIFY(trace.back().record.inertia > 0);
    QVERIFY(trace.back().record.objective < trace.front().record.objective);

    click(driver, "build-a-method/inside");
    QCOMPARE(driver.text("inside-the-step/heading"), "Your method, iteration 1");
    QCOMPARE(valueOf(driver, "Inertia"), "k = 0, β = 0");
    driver.click("build-a-method/walk");
    QCOMPARE(driver.find<LandscapeView>("map")->trails()[0].method,
             driver.session().recipe().method);
  }

  void aMixThatDoesNotSuitTheModelSaysWhy() {
    WindowDriver driver;
    openPicture(driver, "sgp");
    driver.session().setRecipe(changed(driver, {{"noise", "gaussian"}}));
    driver.trigger("showBuildAMethod");
    driver.choose("build-a-method/steplength", "spiral");
    QVERIFY(driver.text("build-a-method/objection").contains("This mix needs Poisson noise"));
    QVERIFY(!driver.find("build-a-method/run")->isEnabled());
    QCOMPARE(driver.session().recipe().method.name(), "sgp");
    driver.click("build-a-method/walk");
    QCOMPARE(driver.find<QComboBox>("landscape/problems")->currentData(), "poisson");
  }

  void everyPartIsExplained() {
    WindowDriver driver;
    driver.trigger("showBuildAMethod");
    for (const Parameter& part : methodCatalogue().at("custom").parameters) {
      if (part.kind != Parameter::Kind::word) continue;
      const auto* words = driver.find<QComboBox>("build-a-method/" + toQString(part.key));
      for (const std::string& word : part.words) {
        QVERIFY(words->itemText(words->findData(toQString(word))) != toQString(word));
      }
    }
  }
};

QTEST_MAIN(TeachingTest)
#include "teaching_test.moc"
