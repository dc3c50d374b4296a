#include <QAction>
#include <QCheckBox>
#include <QLineEdit>
#include <QPlainTextEdit>

#include "core/io/image_file.h"
#include "tests/support/frames.h"
#include "tests/support/planets.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/viewer/histogram.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

Image flawedSky() {
  Image frame =
      fitsFrame(exposed(blurredBy(SkyScene(1).light, "moffat:fwhm=4,size=31"), 300, 0, 1));
  frame.metadata.fitsCards = {"OBJECT  = 'A galaxy'"};
  frame.pixels(10, 40) = 30000;
  std::fill_n(frame.pixels.row(0), 192 * 6, 0);
  return frame;
}

Image plainStack() {
  return wholeFrame(
      exposed(blurredBy(cells({48, 40, 10}, 900, 1), "gaussian:sigma=1.5,sigma-z=1"), 20, 100, 1));
}

const Result& resultOf(WindowDriver& driver) {
  driver.waitUntilIdle();
  return *driver.session().runs().selected()->result;
}

}  // namespace

class FrameTest : public QObject {
  Q_OBJECT

 private slots:
  void flawsAreListedMarkedAndOverruled() {
    WindowDriver driver;
    driver.openFile("sky.fits", flawedSky());
    const auto* view = driver.find<ui::PictureView>("mainView");
    QVERIFY(view->findings().stars.empty());
    driver.trigger("showFrame");
    const QString found = driver.text("frame/found");
    QVERIFY2(found.contains("1 pixel is sharper") && found.contains("FWHM went from"),
             qPrintable(found));
    QVERIFY(view->findings().outliers == std::vector{QPointF(10.5, 40.5)});
    QCOMPARE(view->findings().missing.size(), 6U);
    const std::size_t stars = view->findings().stars.size();
    QCOMPARE_GT(stars, 10U);

    driver.choose("flaws/outliers/words", "no");
    QVERIFY(resultOf(driver).report.marks.outliers.empty() && view->findings().outliers.empty());
    QCOMPARE(view->findings().stars.size(), stars);
    driver.triggerWithFile("saveProject", driver.path("sky.proxlens"));
    driver.waitUntilIdle();
    driver.triggerWithFile("open", driver.path("sky.proxlens"));
    QVERIFY(resultOf(driver).report.flaws.at(0).kind == "missing" &&
            resultOf(driver).report.stars.size() == stars);
    driver.trigger("showFrame");
    QCOMPARE(view->findings().missing.size(), 6U);
    driver.click("frame/overlay");
    QVERIFY(view->findings().missing.empty());
  }

  void aPlanetGetsOneSliderThatStartsAtTheFittedWidth() {
    WindowDriver driver;
    const Array<double> light = lightOf({.side = 96, .radius = 28}, 1);
    driver.openFile("mars.tif", wholeFrame(exposed(blurredBy(light, "moffat:fwhm=4"), 200, 0, 1)));
    const Choice fitted = resultOf(driver).recipe.channels[0].psf;
    QVERIFY(driver.text("photo/finding").contains("planets") &&
            !driver.find("findBlur")->isVisible());
    QVERIFY(driver.find("photo/seeingWidth/slider")->isVisible());
    QCOMPARE(driver.find<QLineEdit>("photo/seeingWidth/number")->placeholderText().toDouble(),
             *fitted.number("fwhm"));
    driver.slide("photo/seeingWidth/slider", 0.25);
    const Choice moved = resultOf(driver).recipe.channels[0].psf;
    QCOMPARE_LT(*moved.number("fwhm"), 0.8 * *fitted.number("fwhm"));
    QCOMPARE(moved.number("beta"), fitted.number("beta"));
    driver.click("photo/seeingWidth/auto");
    QCOMPARE(resultOf(driver).recipe.channels[0].psf.number("fwhm"), fitted.number("fwhm"));
  }

  void starsAndNebulaHaveTheirOwnSliders() {
    WindowDriver driver;
    driver.openFile("sky.fits", flawedSky());
    const double sharp = finiteRange(resultOf(driver).image.pixels).high;
    QVERIFY(driver.find("seeingWidth")->isHidden());
    driver.trigger("showFrame");
    driver.type("frame/starStrength/number", "0");
    driver.type("frame/nebulaStrength/number", "0.8");
    QCOMPARE_LT(finiteRange(resultOf(driver).image.pixels).high, sharp / 2);
    driver.triggerWithFile("saveProject", driver.path("sky.proxlens"));
    driver.waitUntilIdle();
    driver.triggerWithFile("open", driver.path("sky.proxlens"));
    QCOMPARE(resultOf(driver).recipe.nebulaStrength, 0.8);
    QCOMPARE(driver.session().recipe().starStrength, 0);
  }

  void adjustingKeepsTheRemedies() {
    WindowDriver driver;
    driver.openFile("sky.fits", flawedSky());
    const Array<double> before = resultOf(driver).image.pixels;
    driver.click("noise/adjust");
    driver.click("prior/adjust");
    driver.trigger("run");
    QVERIFY(resultOf(driver).image.pixels == before);
    QVERIFY(restore(*driver.session().document()->image, driver.session().recipe()).image.pixels ==
            before);
  }

  void theLevelsFollowTheResultUntilTheyAreSet() {
    WindowDriver driver;
    driver.openFile("sky.fits", flawedSky());
    QCOMPARE(driver.workbench().display().range.high,
             finiteRange(resultOf(driver).image.pixels).high);
    QCOMPARE_GT(driver.workbench().display().gamma, 2);
    driver.click("levels");
    driver.type("white", "2000");
    QCOMPARE(driver.workbench().display().range.high, 2000);
    auto* histogram = driver.find<ui::Histogram>("histogram");
    driver.drag(histogram,
                QPointF(histogram->positionOf(driver.workbench().display().range.low), 9).toPoint(),
                QPointF(histogram->positionOf(400), 9).toPoint());
    QCOMPARE_LT(std::abs(driver.workbench().display().range.low - 400), 20);
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(driver.workbench().display().range.high, 2000);
    driver.click("automaticLevels");
    QCOMPARE_GT(driver.workbench().display().range.high, 2000);
    driver.trigger("showHeader");
    QVERIFY(driver.find<QPlainTextEdit>("header")->toPlainText().contains("A galaxy"));
  }

  void aTypedVoxelSizeReachesTheViewsAndTheFile() {
    WindowDriver driver;
    driver.openFile("stack.tif", plainStack());
    QVERIFY2(driver.warning().contains("under Blur") &&
                 !driver.warning().contains(QRegularExpression("--|=")),
             qPrintable(driver.warning()));
    driver.choose("psf/entries", "confocal");
    driver.waitUntilIdle();
    QVERIFY2(driver.warning().contains("“Pixel size” under Blur"), qPrintable(driver.warning()));
    const int height = driver.find("xzView")->height();
    driver.type("psf/xy/number", "100");
    driver.type("psf/z/number", "250");
    driver.waitUntilIdle();
    QCOMPARE_GT(driver.find("xzView")->height(), height);
    QCOMPARE(driver.find<ui::PictureView>("mainView")->scaleBarText(), "500 nm");
    driver.triggerWithFile("save", driver.path("out.tif"));
    driver.waitUntilIdle();
    QCOMPARE(readImage(driver.path("out.tif").toStdString()).metadata.spacingZ, 250);

    driver.trigger("showFrame");
    driver.type("frame/spacing/number", "400");
    QCOMPARE(resultOf(driver).image.metadata.spacingZ, 400);
    driver.trigger("showPsf");
    QVERIFY(driver.find("psfView1")->isVisible() && driver.text("psfPage/facts").contains("nm"));
  }

  void theMaximumProjectionShowsEverySlice() {
    WindowDriver driver;
    driver.trigger("live");
    Image stack = plainStack();
    stack.pixels(7, 9, 1) = 5000;
    driver.openFile("stack.tif", stack);
    driver.click("projection");
    for (const auto& [name, x, y, z] :
         {std::tuple{"mainView", 7, 9, 0}, {"xzView", 7, 0, 1}, {"zyView", 0, 9, 1}})
      QCOMPARE(driver.find<ui::PictureView>(name)->side(0).layers.at(0).value(x, y, z), 5000);
  }

  void pagesBecomeTimePoints() {
    WindowDriver driver;
    driver.openWithGaussianBlur("film.tif", plainStack());
    QVERIFY2(driver.warning().contains("“Time points” under Pages"), qPrintable(driver.warning()));
    driver.trigger("showFrame");
    driver.answerNextDialog("Discard");
    driver.choose("frame/pages", "Time points");
    QCOMPARE(resultOf(driver).image.timePoints, 10);
    QVERIFY(driver.find("timePoint")->isVisible() && !driver.warning().contains("Pages"));
  }

  void aBayerFrameOpensInColour() {
    WindowDriver driver;
    Image frame = flawedSky();
    frame.metadata.fitsCards = {"BAYERPAT= 'RGGB    '"};
    driver.openFile("raw.fits", frame);
    QVERIFY(resultOf(driver).image.colour);
    driver.trigger("showFrame");
    driver.choose("frame/mosaic", "None");
    QVERIFY(!resultOf(driver).image.colour);
  }
};

PROXLENS_SUITE(FrameTest)
#include "frame_test.moc"
