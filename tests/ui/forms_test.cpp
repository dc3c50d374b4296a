#include <QApplication>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPointer>
#include <QScrollArea>
#include <QTest>
#include <QTimer>
#include <numbers>

#include "core/io/image_file.h"
#include "core/psf/catalogue.h"
#include "core/samples/samples.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/theme/labels.h"
#include "ui/viewer/picture_view.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

// Setting the blur and the model, in the forms and on the picture.
class FormsTest : public QObject {
  Q_OBJECT

 private slots:
  void everyAutoShowsWhatItChose() {
    WindowDriver driver;
    driver.openSmallPicture();
    const Recipe chosen = *driver.session().runs().selected()->resolved;
    const auto shows = [&](const QString& form, const Choice& choice) {
      return driver.text(form + "/chosen").startsWith(toQString(choice.entry().title));
    };
    QVERIFY(shows("noise", chosen.channels[0].noise));
    QVERIFY(shows("prior", chosen.channels[0].prior));
    QVERIFY(shows("method", chosen.method));
    const QString weight = shortNumber(*chosen.channels[0].prior.number("weight"));
    QVERIFY(driver.text("prior/chosen").contains(weight));
    QVERIFY(driver.text("formula").contains(weight));

    driver.click("prior/adjust");
    QVERIFY(driver.session().recipe().channels[0].prior == chosen.channels[0].prior);
    driver.click("prior/weight/auto");
    driver.waitUntilIdle();
    QCOMPARE(driver.find<QLineEdit>("prior/weight/number")->placeholderText(),
             shortNumber(*driver.session().runs().resolved()->channels[0].prior.number("weight")));
  }

  void aSliderStretchesToAValueBeyondItsEnds() {
    WindowDriver driver;
    driver.choose("prior/entries", "hs");
    driver.type("prior/weight/number", "5000");
    QTest::keyClick(driver.find("prior/weight/slider"), Qt::Key_Right);
    const double weight = *driver.session().recipe().channels[0].prior.number("weight");
    QVERIFY(weight > 5000 && weight < 7000);
  }

  void whatAToggleUnfoldsComesBelowIt() {
    WindowDriver driver;
    driver.choose("psf/entries", "gaussian");
    driver.choose("prior/entries", "hs");
    driver.choose("method/entries", "sgp");
    const QWidget* forms = driver.find<QScrollArea>("settings")->widget();
    const auto top = [&](const QWidget* widget) { return widget->mapTo(forms, QPoint()).y(); };
    for (const char* name : {"advanced", "psf/more", "method/more"}) {
      QCoreApplication::processEvents();
      QList<QWidget*> unfolded = forms->findChildren<QWidget*>();
      unfolded.removeIf([](const QWidget* widget) { return widget->isVisible(); });
      driver.click(name);
      unfolded.removeIf([](const QWidget* widget) { return !widget->isVisible(); });
      QVERIFY2(!unfolded.isEmpty(), name);
      for (const QWidget* widget : unfolded)
        QTRY_VERIFY2(top(widget) > top(driver.find(name)), name);
    }
  }

  void anAbsurdNumberIsRefusedAtItsField() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    const Settings before = driver.session().settings();
    for (const char* text : {"1e9", "-1", "nan", "inf", "wide"}) {
      driver.type("psf/sigma/number", text);
      QVERIFY2(driver.text("psf/sigma/error").contains("500"), text);
      QVERIFY(driver.session().settings() == before);
    }
  }

  void anUnsuitedMethodIsDisabledWithTheReason() {
    WindowDriver driver;
    driver.choose("prior/entries", "wavelet");
    const auto* methods = driver.find<QComboBox>("method/entries");
    const QModelIndex sgp = methods->model()->index(methods->findData("sgp"), 0);
    QVERIFY(!sgp.flags().testFlag(Qt::ItemIsEnabled));
    const auto reason = unsuitable(recipeOf("--prior wavelet --method sgp"));
    QCOMPARE(sgp.data(Qt::ToolTipRole).toString(), plainToolTip(toQString(*reason)));
    driver.choose("prior/entries", "hs");
    QVERIFY(sgp.flags().testFlag(Qt::ItemIsEnabled));
  }

  void aFieldMayGoWhileItAsksForAFile() {
    WindowDriver driver;
    driver.choose("psf/entries", "file");
    const QPointer<QWidget> field = driver.find("psf/path");
    bool wentMeanwhile = false;
    // As when a picture that was being read arrives, with settings of its own.
    QTimer::singleShot(0, &driver.window(), [&] {
      driver.session().setRecipe(recipeOf("--psf disk:radius=3"));
      QCoreApplication::sendPostedEvents(field, QEvent::DeferredDelete);
      wentMeanwhile = field.isNull() && QApplication::activeModalWidget() != nullptr;
      driver.answerNextDialog(QCoreApplication::applicationFilePath());
    });
    driver.waitUntilIdle();
    QVERIFY(wentMeanwhile);
    QCOMPARE(psfOf(driver).name(), "disk");
  }

  void draggingSetsAMotionOrADisc() {
    WindowDriver driver;
    driver.openWithGaussianBlur("soft.tif", softBlocks());
    driver.trigger("live");
    auto* view = driver.find<PictureView>("mainView");
    const auto drag = [&](QPointF from, QPointF to) {
      driver.drag(view, view->positionOf(from).toPoint(), view->positionOf(to).toPoint());
    };
    driver.choose("psf/entries", "motion");
    driver.click("pick");
    drag({10, 30}, {18, 24});
    QVERIFY(std::abs(*psfOf(driver).number("length") - 10) < 0.3);
    QVERIFY(std::abs(*psfOf(driver).number("angle") - 36.9) < 1.5);
    driver.choose("psf/entries", "disk");
    drag({10, 30}, {13, 34});
    QVERIFY(std::abs(*psfOf(driver).number("radius") - 5) < 0.3);
    driver.waitUntilIdle();
    QVERIFY(driver.text("psfCaption")
                .contains(QString::number(driver.session().blur().psf().shape().width)));
  }

  void clickingAStarTakesIt() {
    // Three narrow stars and one wide one.
    Image sky{.pixels = Array<double>(Shape{120, 100}), .metadata = {.bottomUp = true}};
    for (Index y = 0; y < 100; ++y) {
      for (Index x = 0; x < 120; ++x) {
        double& value = sky.pixels(x, y) = 100 + std::sin(12.9898 * x * x + 78.233 * y * y);
        for (const auto& [across, down, sigma] :
             {std::tuple{25, 25, 1.2}, {25, 75, 1.2}, {95, 75, 1.2}, {90, 28, 2.5}}) {
          value += 3000 * std::exp(-std::pow(std::hypot(x - across, y - down) / sigma, 2) / 2);
        }
      }
    }
    WindowDriver driver;
    driver.openFile("sky.fits", sky);
    QCOMPARE(driver.session().runs().resolved()->channels[0].psf.name(), "stars");
    const auto peak = [&] { return finiteRange(driver.session().blur().psf().kernels()).high; };
    QVERIFY(peak() > 0.07);

    auto* view = driver.find<PictureView>("mainView");
    driver.click("pick");
    QTest::mouseClick(view, Qt::LeftButton, {}, view->positionOf({90.5, 28.5}).toPoint());
    driver.waitUntilIdle();
    QCOMPARE(psfOf(driver).number("x"), 90);
    QCOMPARE(psfOf(driver).number("y"), 28);
    QVERIFY(std::abs(peak() * 2 * std::numbers::pi * 2.5 * 2.5 - 1) < 0.15);
  }

  void theBlindKernelGrowsInView() {
    Image sharp = loadSample("camera");
    sharp.pixels = crop(sharp.pixels, {150, 80, 0, 200, 200});
    Simulation shake;
    shake.psfs = {parsePsf("motion:length=9,angle=40")};
    WindowDriver driver;
    QSet<qint64> shownBeforeTheSolve;
    connect(&driver.session(), &Session::psfChanged, [&] {
      const Run* run = driver.session().runs().selected();
      if (run == nullptr || run->resolved) return;
      shownBeforeTheSolve << driver.find<QLabel>("psfPicture")->pixmap().cacheKey();
    });
    driver.openFile("shaken.tif", simulate(sharp, shake).data);
    QCOMPARE(psfOf(driver).name(), "auto");
    QVERIFY(shownBeforeTheSolve.size() >= 2);
    QVERIFY(finiteRange(driver.session().blur().psf().kernels()).high < 0.4);
  }

  void maskedPixelsAreLeftOut() {
    Image spoilt = softBlocks();
    const double right = std::exchange(spoilt.pixels(30, 20), 5000);
    Image mask{.pixels = Array<double>(spoilt.shape()), .type = SampleType::uint8};
    mask.pixels(30, 20) = 255;
    WindowDriver driver;
    writeImage(driver.path("mask.png").toStdString(), mask);
    driver.openWithGaussianBlur("spoilt.tif", spoilt);
    driver.click("advanced");
    driver.answerNextDialog(driver.path("mask.png"));
    driver.click("mask/browse");
    driver.waitUntilIdle();
    QVERIFY(std::abs(driver.session().runs().selected()->image()->pixels(30, 20) - right) < 50);
  }

  void aStackHasSlicesSideViewsAndAPsfForEachChannel() {
    WindowDriver driver;
    driver.trigger("live");
    driver.openWithGaussianBlur("stack.tif", softBlocks({40, 32, 9, 2}));
    const auto shown = [&](const char* view) {
      return driver.find<PictureView>(view)->side(0).display;
    };
    QCOMPARE(shown("mainView").slice, 4);
    driver.slide("slice", 1);
    QCOMPARE(shown("mainView").slice, 8);

    auto* main = driver.find<PictureView>("mainView");
    auto* below = driver.find<PictureView>("xzView");
    QTest::mouseClick(main, Qt::LeftButton, {}, main->positionOf({5.5, 20.5}).toPoint());
    QVERIFY(shown("xzView").plane == Plane::xz && shown("zyView").plane == Plane::zy);
    QCOMPARE(shown("xzView").slice, 20);
    QCOMPARE(shown("zyView").slice, 5);
    QTest::mouseClick(below, Qt::LeftButton, {}, below->positionOf({5.5, 2.5}).toPoint());
    QCOMPARE(shown("mainView").slice, 2);
    driver.click("orthogonal");
    QVERIFY(!below->isVisible());

    driver.click("apart");
    driver.choose("channel", "Channel 2");
    driver.type("psf/sigma/number", "1");
    QCOMPARE(shown("mainView").channel, 1);
    QCOMPARE(driver.session().recipe().channels.at(0).psf.number("sigma"), 2);
    QCOMPARE(driver.session().recipe().channels.at(1).psf.number("sigma"), 1);
    driver.choose("prior/entries", "none");
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().selected()->psf.shape().channels, 2);
  }
};

PROXLENS_SUITE(FormsTest)
#include "forms_test.moc"
