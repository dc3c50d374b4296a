#include <QCheckBox>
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

namespace proxlens {
namespace {

using test::WindowDriver;

void awaitEnd(WindowDriver& driver, const QString& page) {
  driver.waitUntil([&] { return driver.find<QPushButton>(page + "/start")->text() != "Stop"; });
}

void startAgain(WindowDriver& driver, const QString& page) {
  driver.click(page + "/start");
  awaitEnd(driver, page);
}

const ui::Chart& chartOf(WindowDriver& driver, const QString& names) {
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
    QVERIFY(driver.find<QLabel>("race/status")->text().contains("the best value seen"));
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
    driver.click("race/reference");
    startAgain(driver, "race");
    QCOMPARE(chartOf(driver, "race/gap").curves.size(), 4U);
    QCOMPARE(chartOf(driver, "race/gap").curves[0].x.size(), 16U);
    QVERIFY(chartOf(driver, "race/gap").y.label.contains("reference"));
    QVERIFY(driver.find<QLabel>("race/model")->text().contains("total variation"));

    driver.answerNextDialog(driver.path("race.csv"));
    driver.click("race/save");
    QCOMPARE(std::ranges::count(readText(driver.path("race.csv").toStdString()), '\n'), 1 + 4 * 16);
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
