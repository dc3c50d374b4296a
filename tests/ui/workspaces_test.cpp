#include <QAbstractButton>
#include <QAction>
#include <QComboBox>
#include <QLabel>
#include <QScrollBar>
#include <QSlider>
#include <QStyleOptionComboBox>
#include <QTest>
#include <QTreeView>
#include <QVBoxLayout>

#include "core/io/image_file.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/plots/curve_plot.h"
#include "ui/theme/steady_scroll_area.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

int controlsInView(const QWidget& window) {
  return static_cast<int>(
      std::ranges::count_if(window.findChildren<QWidget*>(), [](const QWidget* widget) {
        return widget->isVisible() &&
               (widget->inherits("QAbstractButton") || widget->inherits("QSlider") ||
                widget->inherits("QComboBox"));
      }));
}

bool onToolbar(WindowDriver& driver, const QString& action) {
  return driver.find("toolbar")->actions().contains(driver.find<QAction>(action));
}

bool isIn(WindowDriver& driver, const QString& workspace) {
  return driver.find<QAction>(workspace + "Workspace")->isChecked();
}

void verifyLiveCurves(WindowDriver& driver) {
  for (const char* name : {"upperPlot/plot", "lowerPlot/plot"}) {
    const auto* plot = driver.find<CurvePlot>(name);
    QVERIFY(plot->isVisible());
    QTRY_VERIFY(!plot->chart().curves.empty());
  }
}

}  // namespace

// The three ways in, and what keeps the window calm.
class WorkspacesTest : public QObject {
  Q_OBJECT

 private slots:
  void opensOnThreeWaysIn() {
    WindowDriver driver;
    driver.start();
    QCOMPARE(controlsInView(driver.window()), 6);
    QVERIFY(!driver.session().document());
    QTest::keyClick(driver.find("compareSample"), Qt::Key_Return);
    driver.waitUntilIdle();
    QVERIFY(isIn(driver, "compare") && !driver.find("start")->isVisible());
    const Run& run = *driver.session().runs().selected();
    QVERIFY(run.trace.back().psnr > run.trace.front().psnr + 3);
    verifyLiveCurves(driver);

    driver.trigger("learnWorkspace");
    QVERIFY(driver.find("lessons")->isVisible() && !onToolbar(driver, "sweep"));
    verifyLiveCurves(driver);
    driver.trigger("compareWorkspace");
    QVERIFY(!driver.find("lessons")->isVisible() && onToolbar(driver, "sweep"));
  }

  void aFileThatCannotBeReadLeavesTheStartPage() {
    WindowDriver driver;
    driver.start();
    driver.answerNextDialog(driver.path("empty.png"));
    QVERIFY(QFile(driver.path("empty.png")).open(QIODevice::WriteOnly));
    driver.click("sharpenFile");
    driver.waitUntilIdle();
    QVERIFY(driver.warning().contains("empty.png"));
    QVERIFY(driver.find("start")->isVisible());
  }

  void sharpeningShowsOnlyWhatItNeeds() {
    WindowDriver driver;
    driver.start();
    writeImage(driver.path("soft.tif").toStdString(), softBlocks());
    driver.answerNextDialog(driver.path("soft.tif"));
    driver.click("sharpenFile");
    driver.waitUntilIdle();
    QVERIFY(isIn(driver, "sharpen") && driver.find("photo")->isVisible());
    verifyLiveCurves(driver);
    for (const char* name : {"timeline", "formula", "runList", "contrast", "upperPlot/quantity"})
      QVERIFY2(!driver.find(name)->isVisible(), name);
    QCOMPARE(driver.find<QScrollArea>("photo")->verticalScrollBar()->maximum(), 0);

    QVERIFY(!onToolbar(driver, "run") && onToolbar(driver, "save"));
    driver.trigger("live");
    QVERIFY(onToolbar(driver, "run"));
    driver.trigger("live");

    driver.restart();
    driver.start(driver.path("soft.tif"));
    driver.waitUntilIdle();
    QVERIFY(isIn(driver, "sharpen"));
    driver.trigger("showLandscape");
    QVERIFY(isIn(driver, "compare"));
    driver.trigger("sharpenWorkspace");
    QVERIFY(driver.find("mainView")->isVisible() && driver.find("photo")->isVisible());
  }

  void aLookAtTheCourseKeepsThePhotograph() {
    WindowDriver driver;
    driver.trigger("sample:clock_motion");
    driver.waitUntilIdle();
    const auto clock = driver.session().document();
    driver.trigger("learnWorkspace");
    QTest::qWait(50);
    driver.trigger("sharpenWorkspace");
    QVERIFY(driver.session().document() == clock && driver.session().runs().selected()->result);
  }

  void theControlUnderTheMouseStaysInPlace() {
    SteadyScrollArea area;
    auto* content = new QWidget;
    auto* column = new QVBoxLayout(content);
    auto* above = new QLabel("one\ntwo\nthree");
    auto* slider = new QSlider(Qt::Horizontal);
    column->addWidget(above);
    column->addWidget(slider);
    column->addStretch();
    area.setWidget(content);
    area.resize(200, 300);
    area.show();
    QVERIFY(QTest::qWaitForWindowExposed(&area));
    const auto place = [&] { return slider->mapTo(&area, QPoint()).y(); };
    const int first = place();
    QTest::mousePress(slider, Qt::LeftButton);
    for (const char* text : {"one", "1\n2\n3\n4\n5\n6", "one"}) {
      above->setText(text);
      QTest::qWait(30);
      QCOMPARE(place(), first);
    }
    QTest::mouseRelease(slider, Qt::LeftButton);
    QEvent leave(QEvent::Leave);
    QCoreApplication::sendEvent(&area, &leave);
    QCOMPARE_LT(place(), first);
    QCOMPARE(area.verticalScrollBar()->minimum(), 0);
  }

  void theWeightsSliderIsFineAndReachesAnyValue() {
    WindowDriver driver;
    driver.choose("prior/entries", "hs");
    driver.type("prior/weight/number", "0.07");
    const auto weight = [&] {
      return *driver.session().recipe().channels[0].prior.number("weight");
    };
    auto* slider = driver.find<QSlider>("prior/weight/slider");
    QTest::keyClick(slider, Qt::Key_Right);
    QVERIFY(weight() > 0.07 && weight() < 0.07 * 1.07);
    for (int turn = 0; turn < 3; ++turn) driver.slide("prior/weight/slider", 0);
    QCOMPARE_LT(weight(), 1e-5);
  }

  void namesAreNotCutShort() {
    WindowDriver driver;
    driver.openSmallPicture();
    QCoreApplication::processEvents();
    for (const QComboBox* box : driver.window().findChildren<QComboBox*>()) {
      if (!box->isVisible()) continue;
      QStyleOptionComboBox option;
      option.initFrom(box);
      const QRect field = box->style()->subControlRect(QStyle::CC_ComboBox, &option,
                                                       QStyle::SC_ComboBoxEditField, box);
      for (int index = 0; index < box->count(); ++index) {
        QVERIFY2(box->fontMetrics().horizontalAdvance(box->itemText(index)) <= field.width(),
                 qPrintable(box->itemText(index)));
      }
    }
    const auto* list = driver.find<QTreeView>("runList");
    const auto height = [&] { return list->visualRect(list->model()->index(0, 0)).height(); };
    driver.session().keepRun(driver.session().runs().selected()->number, "One");
    QCoreApplication::processEvents();
    const int oneLine = height();
    driver.session().keepRun(driver.session().runs().selected()->number,
                             "FISTA with a weight of 0.25 and the open boundary");
    QTRY_VERIFY(height() > 1.5 * oneLine);
  }
};

PROXLENS_SUITE(WorkspacesTest)
#include "workspaces_test.moc"
