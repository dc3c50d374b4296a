// What the window chooses stays out of the settings, and it saves what it shows.
#include <QClipboard>
#include <QPushButton>
#include <QSlider>
#include <QTest>

#include "core/base/random.h"
#include "core/psf/catalogue.h"
#include "core/workflow/files/input_files.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/checks.h"
#include "tests/support/photographs.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/contact_sheet.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/remedies.h"
#include "ui/session/session.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

Image soft(Index side = 80) {
  return photographed(sharpPhotograph(side), makePsf(parsePsf("gaussian:sigma=1.5")));
}

const Run& shownRun(WindowDriver& driver) {
  driver.waitUntilIdle();
  return *driver.session().runs().selected();
}

void awaitStudy(WindowDriver& driver, const QString& page) {
  driver.waitUntil([&] {
    return driver.find<QPushButton>(page + "/start")->text() != "Stop" &&
           !driver.session().studies().running();
  });
}

}  // namespace

class ChoicesTest : public QObject {
  Q_OBJECT

 private slots:
  void anIterateOfTheLearnedPriorIsSavedAsItWasShown() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.png", soft());
    QCOMPARE(shownRun(driver).resolved->channels[0].prior.name(), "learned");
    const TraceRow shown = shownRun(driver).trace.at(shownRun(driver).trace.size() / 2);
    driver.session().runs().setCursor(static_cast<int>(shownRun(driver).trace.size() / 2));
    driver.triggerWithFile("save", driver.path("saved.npy"));
    const Run& kept = shownRun(driver);
    QCOMPARE(kept.trace.back().record.round, shown.record.round);
    QCOMPARE(kept.trace.back().record.objective, shown.record.objective);
    QCOMPARE_LT(greatestDifference(loadInput(driver.path("saved.npy").toStdString()).pixels,
                                   kept.image()->pixels),
                1e-3);
  }

  void stopHereLeavesNoLimit() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.session().runs().setCursor(2);
    driver.click("stopHere");
    QCOMPARE(shownRun(driver).result->total.iteration, 2);
    driver.trigger("sweep");
    awaitStudy(driver, "sweeps");
    for (const SweepCell& cell : driver.session().studies().sweep()->sweep.cells)
      QCOMPARE_GT(cell.total.iteration, 2);
    driver.type("psf/sigma/number", "1.7");
    QCOMPARE_GT(shownRun(driver).result->total.iteration, 2);
  }

  void tickingCropDoesNotSolveAgain() {
    WindowDriver driver;
    driver.openFile("soft.png", soft());
    driver.session().setRecipe(
        recipeOf("--psf gaussian:sigma=1.5 --prior hs --region 10,10,50,50"));
    const int number = shownRun(driver).number;
    driver.click("crop");
    QCOMPARE(shownRun(driver).number, number);
    QVERIFY(shownRun(driver).result->recipe.cropped);
    QVERIFY(shownRun(driver).image()->pixels ==
            restore(soft(), driver.session().recipe()).image.pixels);
  }

  void aRaceOnAPhotographHasOneObjectiveAndPinsNoSize() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.png", soft());
    driver.trigger("compare");
    awaitStudy(driver, "race");
    QVERIFY(!driver.find<CurvePlot>("race/gap")->chart().curves.empty());
    auto* sheet = driver.find<ContactSheet>("race/sheet");
    QTest::mouseClick(sheet, Qt::LeftButton, {}, sheet->tileRect(1).center());
    QCOMPARE(shownRun(driver).resolved->channels[0].prior.name(), "hs");
    driver.type("psf/sigma/number", "4");
    QCOMPARE(shownRun(driver).psf.shape().width, 33);
  }

  void theKindCanBeOverruled() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.png", soft());
    driver.workbench().showPage("frame");
    driver.choose("frame/kind", "Micrograph");
    QCOMPARE(shownRun(driver).resolved->channels[0].prior.name(), "hs");
  }

  void aRemedyNamesTheWindowsControl() {
    QCOMPARE(inWindowTerms("Say which with `--axes TYX`."),
             "Say which with “Time points” under Pages.");
    QCOMPARE(inWindowTerms("Use `--flaws inspect:outliers=yes`."),
             "Use “Leave out hot pixels” under Frame.");
    QCOMPARE(inWindowTerms("'--axes TYX.png' is missing."), "'--axes TYX.png' is missing.");
  }

  void theWindowAndTheCommandLineAgree() {
    for (int seed = 1; seed <= 8; ++seed) {
      Random random(seed);
      const auto oneOf = [&](const QStringList& all) {
        return ' ' + all[static_cast<int>(random.uniform() * all.size())];
      };
      QString options = oneOf({"--psf gaussian:sigma=1.5", "--psf disk", "--psf auto:candidate=2"});
      options += oneOf({"", "--prior tv", "--method sgp", "--kind other"});
      options += oneOf({"", "--linear-light", "--region 8,8,60,60"}) + " --iterations 14";
      WindowDriver driver;
      driver.openWithGaussianBlur("soft.png", soft());
      driver.session().setRecipe(recipeOf(options.toStdString()));
      const Array<float> shown(shownRun(driver).image()->pixels);
      const CliDriver cli;
      cli.save("soft.png", soft());
      cli.succeed("deblur soft.png -o out.npy" + options);
      QVERIFY2(Array<float>(cli.load("out.npy").pixels) == shown, qPrintable(options));
    }
  }
};

PROXLENS_SUITE(ChoicesTest)
#include "choices_test.moc"
