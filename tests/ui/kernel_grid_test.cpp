#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QStandardItemModel>
#include <QTest>

#include "core/io/image_file.h"
#include "core/psf/grid_pages.h"
#include "tests/support/suite.h"
#include "tests/support/varying_blurs.h"
#include "tests/ui/support/fixtures.h"
#include "ui/project/project.h"
#include "ui/theme/labels.h"
#include "ui/viewer/picture_view.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

void typeGrid(WindowDriver& driver, const QString& text) {
  QLineEdit* edit = driver.find<QComboBox>("psfGrid")->lineEdit();
  edit->selectAll();
  QTest::keyClicks(edit, text);
  QTest::keyClick(edit, Qt::Key_Enter);
  driver.waitUntilIdle();
}

void findField(WindowDriver& driver) {
  driver.openFile("field.fits", DrawnOutField(256, 2.5, 1).frame);
  driver.choose("psfGrid", "May vary");
  driver.waitUntilIdle();
}

QImage thumbnailOver(WindowDriver& driver, QPointF place) {
  auto* view = driver.find<PictureView>("mainView");
  QTest::mouseMove(view, view->positionOf(place).toPoint());
  return driver.find<QLabel>("psfPicture")->pixmap().toImage();
}

}  // namespace

// A blur that varies across the frame, in the window.
class KernelGridTest : public QObject {
  Q_OBJECT

 private slots:
  void theKernelsShowOnThePictureAndUnderTheMouse() {
    WindowDriver driver;
    findField(driver);
    const Blur& blur = driver.session().blur().psf();
    QVERIFY2(blur.varies(), qPrintable(driver.warning()));
    QVERIFY(blur == driver.session().runs().selected()->result->psf);
    auto* view = driver.find<PictureView>("mainView");
    const QImage bare = view->grab().toImage();
    driver.click("showKernels");
    QCOMPARE(view->kernels().all.back().place, QPointF(255.5, 255.5));
    QVERIFY(view->grab().toImage() != bare);

    const QImage middle = thumbnailOver(driver, {128, 128});
    QVERIFY(middle != thumbnailOver(driver, {240.5, 20.5}));
    QCOMPARE(driver.text("psfCaption"), "PSF at x 240, y 20");

    driver.choose("psfGrid", "One kernel");
    driver.waitUntilIdle();
    QVERIFY(view->kernels().all.empty() && !driver.find("showKernels")->isVisible());
  }

  void methodsThatNeedOneTransformAreGreyedWithTheReason() {
    WindowDriver driver;
    findField(driver);
    const auto* methods = driver.find<QComboBox>("method/entries");
    const auto item = [&](const char* name) {
      return static_cast<QStandardItemModel*>(methods->model())->item(methods->findData(name));
    };
    QVERIFY(!item("wiener")->isEnabled() && item("sgp")->isEnabled());
    QVERIFY(item("wiener")->toolTip().contains("one PSF for the whole picture"));
    driver.choose("psf/entries", "moffat");
    driver.waitUntilIdle();
    QVERIFY(item("wiener")->isEnabled() && !driver.find("psfGrid")->isVisible());
    QCOMPARE(driver.warning(), "");
  }

  void aGridFromAFileIsTypedAndStaysInTheProject() {
    WindowDriver driver;
    const Image data = softBlocks();
    const Blur blur = drawnOutCorners({3, 2}, data.shape(), 0.8, 2);
    writeImage(toPath(driver.path("grid.npy")),
               Image{.pixels = asPages(blur.nodes()), .type = SampleType::float64}, {});
    driver.openWithGaussianBlur("blocks.tif", data);
    driver.answerNextDialog(driver.path("grid.npy"));
    driver.choose("psf/entries", "file");
    driver.waitUntilIdle();
    QVERIFY(driver.warning().contains("Across the frame"));
    typeGrid(driver, "3 by 2");
    QVERIFY(driver.text("psfGridError").contains("as in 3x3"));
    typeGrid(driver, "3x2");
    QCOMPARE(driver.warning(), "");
    const Result result = *driver.session().runs().selected()->result;
    QCOMPARE(result.psf.grid(), blur.grid());

    driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QVERIFY(QFile::remove(driver.path("grid.npy")));
    const Project project = readProject(toPath(driver.path("work.proxlens")));
    QVERIFY(project.runs.back().psf == result.psf);
    QVERIFY(project.subject.inputs(project.settings.recipe).psf == result.psf);
  }
};

PROXLENS_SUITE(KernelGridTest)

#include "kernel_grid_test.moc"
