#include <QColorSpace>
#include <QMenu>
#include <QTest>

#include "core/io/embedded/colour_profile.h"
#include "tests/core/io/support.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/project/project.h"
#include "ui/viewer/render.h"
#include "ui/viewer/share.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

void openBytesIn(WindowDriver& driver, const QString& name, const std::string& bytes) {
  writeFile(driver.path(name).toStdString(), bytes, false);
  driver.triggerWithFile("open", driver.path(name));
  driver.waitUntilIdle();
}

Image savedFrom(WindowDriver& driver, const QString& name) {
  driver.triggerWithFile("save", driver.path(name));
  driver.waitUntilIdle();
  require(QFile::exists(driver.path(name)), "Nothing was saved. " + driver.warning());
  return readImage(driver.path(name).toStdString());
}

}  // namespace

class FilesTest : public QObject {
  Q_OBJECT

 private slots:
  void theViewHonoursTheProfile() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    Image image{
        .pixels = Array<double>(Shape{4, 4, 1, 3}, 55), .colour = true, .type = SampleType::uint8};
    QCOMPARE(qGreen(render(Picture(share(image)), {}).pixel(1, 1)), 55);
    image.metadata.colourProfile = QColorSpace(QColorSpace::SRgbLinear).iccProfile().toStdString();
    QVERIFY(std::abs(qGreen(render(Picture(share(image)), {}).pixel(1, 1)) - 128) <= 1);
  }

  void aRawFileIsSavedAsItIsShown() {
    if (!isRead("camera raw")) QSKIP("This build lacks LibRaw.");
    WindowDriver driver;
    openBytesIn(driver, "card.dng", madeDng(16000));
    const SharedImage raw = driver.session().document()->image;
    const QColor shown = render(Picture(raw), {.range = {0, 65535}}).pixelColor(20, 20);
    const Image saved = savedFrom(driver, "card.jpg");
    QVERIFY(isNear(pixelOf(saved, 20, 20),
                   {1.0 * shown.red(), 1.0 * shown.green(), 1.0 * shown.blue()}, 3));
    QVERIFY(saved.metadata.exif == raw->metadata.exif);
    driver.trigger("keepExif");
    QVERIFY(savedFrom(driver, "bare.jpg").metadata.exif.empty());
  }

  void aHeicFileBecomesAJpeg() {
    const std::filesystem::path path = optionalData("makers/sample.heif");
    if (!exists(path) || !isRead("HEIC")) QSKIP("The optional data or libheif is not here.");
    WindowDriver driver;
    openBytesIn(driver, "phone.heic", readFile(path, 1 << 20));
    const Image saved = savedFrom(driver, "phone.jpg");
    QVERIFY(saved.shape() == (Shape{640, 426, 1, 3}));
    QVERIFY(isNear(pixelOf(saved, 40, 40), pixelOf(readImage(path), 40, 40), 8));
  }

  void anotherSeriesIsOpenedFromTheMenu() {
    MadeTiff file;
    file.addDirectory(file.page({40, 40, 1, 4}, 8, std::string(6400, 'a'),
                                {{262, tiffShorts({2})}, {338, tiffShorts({0})}}));
    WindowDriver driver;
    openBytesIn(driver, "infrared.tif", file.bytes());
    QCOMPARE(driver.session().document()->image->channels(), 3);
    auto* menu = driver.find<QMenu>("series");
    QVERIFY(menu->menuAction()->isVisible());
    emit menu->aboutToShow();
    driver.session().editor().setModified(false);
    menu->actions().at(1)->trigger();
    driver.waitUntilIdle();
    QCOMPARE(driver.session().document()->image->channels(), 4);
  }

  void aProjectKeepsAllThatAFileSaid() {
    Image image = counting({8, 8, 1, 3}, SampleType::uint16);
    image.metadata = {.frameInterval = 2,
                      .whiteLevel = 4095,
                      .toneCurve = {0, 0.2, 1},
                      .development = Development{.balance = {2, 1, 1.5}, .gain = 3},
                      .exif = "II*\xff",
                      .fitsAxes = "XY-S",
                      .fitsTables = "XTENSION\x80",
                      .uncarried = {"a gain map"}};
    const auto document = std::make_shared<const Document>(
        Document{.name = "a", .image = share(image), .reading = {"2"}});
    const ScratchFolder folder;
    writeProject(folder / "a.proxlens", {.subject = makeSubject(document, {})});
    const Project again = readProject(folder / "a.proxlens");
    QVERIFY(*again.subject.document->image == image);
    QVERIFY(again.subject.document->reading.series == "2");
  }
};

PROXLENS_SUITE(FilesTest)

#include "files_test.moc"
