#include <QComboBox>
#include <QRegularExpression>
#include <QStyle>
#include <QStyleOption>
#include <QTabWidget>
#include <QTest>
#include <QTreeWidget>

#include "core/recipe/recipe_options.h"
#include "core/solvers/catalogue.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/curve_plot.h"
#include "ui/teaching/landscape/landscape_view.h"
#include "ui/teaching/widgets/code_box.h"
#include "ui/theme/labels.h"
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
  driver.session().runner().setLive(false);
  driver.session().setRecipe(changed(
      driver, {{"prior", "hs:weight=0.1,delta=1"}, {"method", method}, {"iterations", "15"}}));
}

void click(WindowDriver& driver, const QString& names) {
  driver.click(names);
  driver.waitUntilIdle();
}

// A CodeBox has no meta-object of its own to be found by.
QString valueOf(WindowDriver& driver, const QString& role) {
  for (const CodeLine& line : static_cast<CodeBox*>(driver.find("inside-the-step/code"))->lines()) {
    if (line.role == role) return line.value;
  }
  return "no such line";
}

const Array<float>& tile(WindowDriver& driver, const QString& name) {
  return *driver.find<PictureView>("inside-the-step/" + name)->side(0).layers.at(0).floats;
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
    const std::vector<Trial> trials = driver.session().view().stepSnapshot()->detail.trials;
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
    const auto step = driver.session().view().stepSnapshot();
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

  void theQuasiNewtonSearchBeginsWhereItsLineSays() {
    WindowDriver driver;
    openPicture(driver, "scaled-lbfgs");
    driver.trigger("showInsideTheStep");
    driver.waitUntilIdle();
    const auto first = [&] {
      return driver.session().view().stepSnapshot()->detail.trials.at(0).step;
    };
    for (int step = 0; step < 10 && first() == 1; ++step) click(driver, "inside-the-step/next");
    QVERIFY(first() < 1);
    QCOMPARE(valueOf(driver, "First trial"), "λ = " + shortNumber(first()));
    const QString code = driver.text("inside-the-step/code");
    QVERIFY(!code.contains("alt=\"λ = 1"));
    QVERIFY(code.section("Direction", 1).section("Slope", 0, 0).contains("1.5"));
  }

  void activeConstraintsAreThePixelsOnABound() {
    WindowDriver driver;
    openPicture(driver, "gp");
    driver.session().setRecipe(changed(driver, {{"constraint", "box:min=40,max=150"}}));
    driver.trigger("showInsideTheStep");
    driver.waitUntilIdle();
    const Picture& iterate = driver.session().view().stepSnapshot()->iterate;
    int count = 0;
    for (Index y = 0; y < iterate.frame.height; ++y) {
      for (Index x = 0; x < iterate.frame.width; ++x) {
        const bool bound = iterate.value(x, y) == 40 || iterate.value(x, y) == 150;
        QCOMPARE(tile(driver, "active")(x, y) == 1, bound);
        count += bound ? 1 : 0;
      }
    }
    QVERIFY(count > 0);
    driver.find<QTabWidget>("inside-the-step/views")->setCurrentIndex(1);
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
        {{"prior", "none"}, {"constraint", "none"}},
        {{"prior", "tikhonov:weight=0.01"}, {"constraint", "none"}}};
    for (const Entry& entry : methodCatalogue().entries) {
      if (entry.name == "auto") continue;
      Recipe recipe;
      for (const auto& model : models) {
        recipe = withSettings(base, model);
        recipe.method = Choice(entry);
        if (!unsuitable(recipe)) break;
      }
      while (const Run* run = driver.session().runs().selected())
        driver.session().removeRun(run->number);
      driver.session().setRecipe(recipe);
      click(driver, "inside-the-step/restart");
      const char* name = entry.name.c_str();
      QVERIFY2(driver.text("inside-the-step/heading").endsWith(", iteration 1"), name);
      const auto step = driver.session().view().stepSnapshot();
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
    driver.session().runner().run();
    driver.waitUntilIdle();
    QCOMPARE(driver.text("inside-the-step/heading"), "GP, iteration 15");
    driver.click("close-inside-the-step");
    driver.session().runner().run();
    driver.waitUntilIdle();
    QVERIFY(driver.session().view().stepSnapshot() == nullptr);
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
    const Run& built = *driver.session().runs().selected();
    QCOMPARE(built.name, "SFBEM");
    QCOMPARE(built.settings.recipe.method.name(), "custom");
    const Recipe preset = changed(driver, {{"method", "sfbem"}});
    Observer quiet;
    QVERIFY(restore(built.subject.inputs(preset), preset, quiet).image.pixels ==
            built.result->image.pixels);
  }

  void restartAndGrowthArePartsWhereTheyApply() {
    WindowDriver driver;
    openPicture(driver, "fista");
    driver.trigger("showBuildAMethod");
    driver.choose("build-a-method/restart", "yes");
    driver.choose("build-a-method/grow", "yes");
    QCOMPARE(driver.text("build-a-method/name"), "This is FISTA with restart and growth");
    QVERIFY(driver.text("build-a-method/code").contains("begins again from 0"));
    QVERIFY(driver.text("build-a-method/code")
                .contains(QRegularExpression("α = 1.05.*times the last")));
    QVERIFY(toMethod(driver.session().recipe().method) ==
            toMethod(Choice::parse("fista:restart=yes,grow=yes", methodCatalogue())));

    driver.choose("build-a-method/inertia", "none");
    QVERIFY(!driver.find("build-a-method/restart")->isEnabled());
    QCOMPARE(driver.text("build-a-method/name"), "This is ISTA with growth");
    QVERIFY(driver.find("build-a-method/run")->isEnabled());
  }

  void theConstantsOfThePartsCanBeSet() {
    WindowDriver driver;
    openPicture(driver, "sgp:tau=0.3");
    driver.trigger("showBuildAMethod");
    driver.click("build-a-method/constants");
    QVERIFY(!driver.find("build-a-method/memory")->isVisible());
    driver.type("build-a-method/shrink/number", "0.7");
    QCOMPARE(driver.session().recipe().method.toString(), "custom:tau=0.3,shrink=0.7");
    QVERIFY(driver.text("build-a-method/code").contains("λ ← 0.7\\,λ"));

    driver.type("build-a-method/alpha-min/number", "1e9");
    QVERIFY(driver.text("build-a-method/objection").contains("must not exceed alpha-max"));
    QCOMPARE(driver.session().recipe().method.text("alpha-min"), "auto");
  }

  void aNewMixIsMarkedAndRunsEverywhere() {
    WindowDriver driver;
    openPicture(driver, "sgp");
    driver.trigger("showBuildAMethod");
    driver.choose("build-a-method/inertia", "nesterov");
    QCOMPARE(driver.text("build-a-method/name"), "No published guarantee");
    click(driver, "build-a-method/run");
    const std::vector<TraceRow>& trace = driver.session().runs().selected()->trace;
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

  void noPartIsClippedInLargeType() {
    WindowDriver driver;
    driver.trigger("showBuildAMethod");
    driver.trigger("presentation");
    QTest::qWait(50);
    const QWidget* builder = driver.find("build-a-method");
    QStringList clipped;
    for (const QComboBox* box : builder->findChildren<QComboBox*>()) {
      QStyleOptionComboBox option;
      option.initFrom(box);
      const QRect field = box->style()->subControlRect(QStyle::CC_ComboBox, &option,
                                                       QStyle::SC_ComboBoxEditField, box);
      const int room =
          std::min(field.width(), builder->width() - box->mapTo(builder, field.topLeft()).x());
      for (int item = 0; item < box->count(); ++item) {
        if (box->fontMetrics().horizontalAdvance(box->itemText(item)) > room)
          clipped << box->itemText(item);
      }
    }
    driver.trigger("presentation");
    QCOMPARE(clipped.join(", "), "");
  }

  void everyPartIsExplained() {
    WindowDriver driver;
    driver.trigger("showBuildAMethod");
    for (const Parameter& part : methodCatalogue().at("custom").parameters) {
      if (part.kind != Parameter::Kind::word || part.advanced) continue;
      const auto* words = driver.find<QComboBox>("build-a-method/" + toQString(part.key));
      for (const std::string& word : part.words) {
        QVERIFY(words->itemText(words->findData(toQString(word))) != toQString(word));
      }
    }
  }
};

PROXLENS_SUITE(TeachingTest)
#include "teaching_test.moc"
