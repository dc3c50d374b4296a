#include <QAction>
#include <QLineEdit>
#include <QSignalSpy>

#include "core/io/image_file.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/plots/contact_sheet.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

// A draft under Live that only Stop will end, with its noise and its method on auto.
int startLongDraft(WindowDriver& driver) {
  driver.openWithGaussianBlur("soft.tif", softBlocks({200, 160}));
  driver.choose("prior/entries", "none");
  driver.click("advanced");
  driver.choose("precision/words", "double");
  driver.type("tolerance/number", "0");
  driver.type("iterations/number", "1000000000");
  driver.waitUntil([&] {
    const Run* run = driver.session().runs().selected();
    return run != nullptr && !run->result && run->settings == driver.session().settings() &&
           run->trace.size() > 5;
  });
  return driver.session().runs().selected()->number;
}

void waitForRows(WindowDriver& driver, int number) {
  const auto rows = [&] {
    const Run* run = driver.session().runs().find(number);
    require(run != nullptr && !run->result, "the run has been ended");
    return run->trace.size();
  };
  const std::size_t before = rows();
  QTest::qWait(300);
  driver.waitUntil([&] { return rows() > before; });
}

Array<float> pixelsIn(const QString& path) {
  return Array<float>(readImage(path.toStdString()).pixels);
}

bool enabled(WindowDriver& driver, const QString& action) {
  return driver.window().findChild<QAction*>(action)->isEnabled();
}

}  // namespace

// What must outlast a later command, and what must not outlast its cause.
class StateTest : public QObject {
  Q_OBJECT

 private slots:
  void adjustWithNothingChangedKeepsTheRunAndItsSave() {
    WindowDriver driver;
    const int number = startLongDraft(driver);
    driver.triggerWithFile("save", driver.path("saved.tif"));
    const QSignalSpy started(&driver.session(), &Session::runStarted);
    driver.click("noise/adjust");
    driver.click("method/adjust");
    waitForRows(driver, number);
    driver.trigger("stop");
    driver.waitUntilIdle();
    QCOMPARE(started.size(), 0);
    QCOMPARE(driver.warning(), "");
    QVERIFY(pixelsIn(driver.path("saved.tif")) ==
            Array<float>(driver.session().runs().find(number)->image()->pixels));
    QVERIFY(!driver.text("status").contains("Press Run"));
  }

  void aRealChangeWaitsForTheRunThatASaveAwaits() {
    WindowDriver driver;
    const int number = startLongDraft(driver);
    driver.triggerWithFile("save", driver.path("saved.tif"));
    driver.type("psf/sigma/number", "1");
    waitForRows(driver, number);
    driver.trigger("stop");
    driver.waitUntilIdle();
    QVERIFY(pixelsIn(driver.path("saved.tif")) ==
            Array<float>(driver.session().runs().find(number)->image()->pixels));
  }

  void undoBringsARemovedRunBackAndKeepsTheDraft() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.click("keepRun");
    const Run kept = *driver.session().runs().selected();
    driver.choose("prior/entries", "tikhonov");
    driver.waitUntilIdle();
    const SharedImage draft = driver.session().runs().selected()->image();
    driver.session().selectRun(kept.number);
    driver.click("removeRun");
    const std::vector<Run>& runs = driver.session().runs().all();
    QCOMPARE(runs.size(), 1);

    driver.trigger("undo");
    driver.waitUntilIdle();
    QCOMPARE(runs.size(), 2);
    QVERIFY(runs[0].result == kept.result && !runs[0].draft && runs[0].name == kept.name);
    QCOMPARE(driver.session().runs().selected(), &runs[0]);
    QVERIFY(driver.session().settings() == kept.settings);
    QCOMPARE(runs[1].image(), draft);

    driver.trigger("redo");
    driver.waitUntilIdle();
    QCOMPARE(runs.size(), 1);
    QCOMPARE(runs[0].image(), draft);
    // Further back, the selection and then the change of the prior are undone, and nothing is
    // solved again.
    for (int step = 0; step < 3; ++step) driver.trigger("undo");
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().selected()->result, kept.result);
    QCOMPARE(runs.at(1).image(), draft);
  }

  void savingAScrubbedIterationChoosesNothingAgainAndKeepsTheRun() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks({200, 160}));
    const Run finished = *driver.session().runs().selected();
    driver.slide("timeline", 0.2);
    const Picture shown = driver.session().view().layers().back();
    QStringList stages;
    connect(&driver.session(), &Session::progressed,
            [&] { stages << driver.session().runner().stage(); });
    driver.triggerWithFile("save", driver.path("early.tif"));
    driver.waitUntilIdle();
    QVERIFY(pixelsIn(driver.path("early.tif")) == *shown.floats);
    QVERIFY(!stages.isEmpty() && stages.filter("Choosing").isEmpty());
    QVERIFY(driver.session().runs().find(finished.number) != nullptr);
    QCOMPARE(driver.session().runs().find(finished.number)->result, finished.result);
    QCOMPARE(driver.session().runs().selected()->decisions.size(), finished.decisions.size());
  }

  void aNoticeGoesWithItsCause() {
    WindowDriver driver;
    startLongDraft(driver);
    driver.triggerWithFile("save", driver.path("lost.tif"));
    driver.click("removeRun");
    QVERIFY2(driver.warning().contains("not saved"), qPrintable(driver.warning()));
    driver.type("iterations/number", "5");
    driver.waitUntilIdle();
    QVERIFY(driver.warning().contains("not saved"));
    driver.triggerWithFile("save", driver.path("saved.tif"));
    driver.waitUntilIdle();
    QVERIFY(QFile::exists(driver.path("saved.tif")));
    QCOMPARE(driver.warning(), "");

    const CliDriver files;
    files.write("bad.png", "Dear diary");
    driver.triggerWithFile("openTruth", files.path("bad.png"));
    driver.waitUntilIdle();
    QVERIFY(driver.warning().contains("bad.png"));
    driver.triggerWithFile("openTruth", driver.path("saved.tif"));
    driver.waitUntilIdle();
    QCOMPARE(driver.warning(), "");
  }

  void aSweepOfAnotherBlurIsMarkedAndTakesNoClick() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    driver.trigger("sweep");
    driver.waitUntil([&] { return driver.session().studies().sweep().has_value(); });
    auto* sheet = driver.find<ContactSheet>("sweeps/sheet");
    const auto pick = [&](int tile) {
      const Recipe before = driver.session().recipe();
      QTest::mouseClick(sheet, Qt::LeftButton, {}, sheet->tileRect(tile).center());
      return driver.session().recipe() != before;
    };
    QVERIFY(pick(1) && pick(2));
    driver.type("psf/sigma/number", "1");
    QVERIFY(driver.text("sweeps/status").contains("other settings"));
    QVERIFY(!pick(3));
    driver.trigger("undo");
    QVERIFY(!driver.text("sweeps/status").contains("other settings"));
    QVERIFY(pick(3));
  }

  void stopEndsASweepAndARace_data() {
    QTest::addColumn<QString>("action");
    QTest::newRow("sweep") << "sweep";
    QTest::newRow("race") << "compare";
  }

  void stopEndsASweepAndARace() {
    QFETCH(QString, action);
    WindowDriver driver;
    driver.trigger("live");
    driver.openWithGaussianBlur("soft.tif", softBlocks({700, 600}));
    QVERIFY(!enabled(driver, "stop"));
    driver.trigger(action);
    driver.trigger("stop");
    driver.waitUntil([&] { return !enabled(driver, "stop"); });
    QVERIFY(!driver.session().studies().sweep() && !driver.session().studies().race());
  }

  void eachChosenValueShowsItsReason() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    const auto reason = [&](const char* setting) {
      const Decision* decision =
          findDecision(driver.session().runs().selected()->result->report.decisions, setting);
      require(decision != nullptr, setting);
      return QString::fromStdString(decision->reason.text);
    };
    for (const QString form : {"noise", "prior", "method"}) {
      QCOMPARE(driver.text(form + "/reasons"), "");
      driver.click(form + "/why");
      QVERIFY(driver.text(form + "/reasons").contains(reason(qPrintable(form))));
    }
    QVERIFY(driver.text("prior/reasons").contains(reason("prior.weight")));
    driver.choose("prior/entries", "tv");
    driver.waitUntilIdle();
    for (const auto& [field, setting] :
         {std::pair{"prior/weight/number", "prior.weight"}, {"tolerance/number", "tolerance"}}) {
      QVERIFY2(driver.find(field)->toolTip().contains(reason(setting).toHtmlEscaped()), field);
    }
  }
};

PROXLENS_SUITE(StateTest)
#include "state_test.moc"
