#include <QAbstractButton>
#include <QTest>

#include "tests/support/frames.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

class CheckListTest : public QObject {
  Q_OBJECT

 private slots:
  void aNamedBlurThatFailsIsKeptAndExplained() {
    WindowDriver driver;
    const Image data = starsBesideSharpBars({240, 160});
    driver.openWithGaussianBlur("in.tif", data);
    driver.waitUntilIdle();
    QVERIFY(driver.session().runs().selected()->image()->pixels != data.pixels);
    QVERIFY2(driver.warning().contains("wider than the sharpest"), qPrintable(driver.warning()));
    QVERIFY(!driver.warning().contains("--region"));
    QVERIFY(driver.find<QAbstractButton>("checks")->text().endsWith("of 7 checks passed"));
    driver.click("checks");
    QVERIFY(driver.text("checkDetails").startsWith("Failed: The PSF is wider"));
  }

  void aRejectedRunLeavesNoTrace() {
    WindowDriver driver;
    const Image data = starsBesideSharpBars({240, 160});
    driver.openWithGaussianBlur("in.tif", data);
    driver.choose("psf/entries", "stars");
    driver.waitUntilIdle();
    const Run& run = *driver.session().runs().selected();
    QCOMPARE(run.image()->pixels, data.pixels);
    QCOMPARE(run.trace.size(), run.result->trace.size());
    QCOMPARE(driver.session().blur().psf().shape().voxels(), 1);
    QVERIFY2(driver.warning().contains("left as it was"), qPrintable(driver.warning()));
    QCOMPARE(driver.find<QAbstractButton>("checks")->text(), "No result passed its checks");

    // A run that reuses the blur gives the reason too.
    driver.trigger("run");
    driver.waitUntilIdle();
    QVERIFY2(driver.warning().contains("left as it was"), qPrintable(driver.warning()));
  }

  void aProjectKeepsTheChecks() {
    WindowDriver driver;
    driver.openWithGaussianBlur("in.tif", starsBesideSharpBars({240, 160}));
    driver.trigger("run");
    driver.waitUntilIdle();
    const std::vector<Check> checks = driver.session().runs().selected()->result->report.checks;
    QCOMPARE(checks.size(), 7U);

    driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    driver.restart();
    driver.start(driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().selected()->result->report.checks, checks);
  }
};

PROXLENS_SUITE(CheckListTest)
#include "check_list_test.moc"
