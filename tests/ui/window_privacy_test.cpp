// What the window's files tell of the user.
#include <QClipboard>
#include <QDir>
#include <QGuiApplication>
#include <QTest>

#include "core/io/embedded/exif.h"
#include "core/workflow/files/recipe_file.h"
#include "tests/core/io/support.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/classwork/lesson_pages.h"
#include "ui/project/project.h"
#include "ui/project/zip_archive.h"
#include "ui/teaching/exhibit.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

// A located photograph, and two runs with different PSFs of one name, all in private folders.
void workInPrivate(WindowDriver& driver) {
  driver.trigger("live");
  for (const QString folder : {"private/a", "private/b"}) QDir().mkpath(driver.path(folder));
  const auto put = [&](const QString& name, const std::string& bytes) {
    writeFile(driver.path(name).toStdString(), bytes, false);
    return driver.path(name).toStdString();
  };
  driver.triggerWithFile("open", QString::fromStdString(put("private/in.tif", madeLocatedTiff())));
  driver.waitUntilIdle();
  Recipe recipe = recipeOf("--psf k.csv --noise gaussian:sigma=1 --prior none --iterations 3");
  recipe.mask =
      put("private/mask.png",
          encodeImage({.pixels = Array<double>(Shape{16, 16}), .type = SampleType::uint8}, ".png"));
  for (const std::string& psf : {put("private/a/k.csv", "1,2,1\n2,4,3\n1,2,0\n"),
                                 put("private/b/k.csv", "0,1,0\n1,9,1\n0,1,0\n")}) {
    recipe.channels[0].psf.set("path", psf);
    driver.session().setRecipe(recipe);
    driver.session().runner().run();
    driver.waitUntilIdle();
  }
}

std::string savedBy(WindowDriver& driver, const QString& action, const QString& name) {
  driver.triggerWithFile(action, driver.path(name));
  driver.waitUntilIdle();
  return driver.path(name).toStdString();
}

}  // namespace

class WindowPrivacyTest : public QObject {
  Q_OBJECT

 private slots:
  void nothingSavedNamesAFolder() {
    WindowDriver driver;
    workInPrivate(driver);
    const std::vector<Run> runs = driver.session().runs().all();
    QCOMPARE(runs.size(), 2);
    const std::string project = savedBy(driver, "saveProjectAs", "work.proxlens");
    const auto archive = openBytes(project);
    for (const std::string& bytes :
         {readFile(savedBy(driver, "save", "out.png"), 1 << 24),
          readFile(savedBy(driver, "export-report", "report.html"), 1 << 24),
          readFile(savedBy(driver, "export-traces", "traces.csv"), 1 << 24),
          readFile(savedBy(driver, "saveRecipe", "recipe.json"), 1 << 24),
          ZipReader(*archive).read("project.json"),
          handInPage({}, {}, {}, {exhibitOfRuns(runs)}).toStdString()}) {
      QVERIFY(bytes.find("private/") == std::string::npos);
      QVERIFY(bytes.find(driver.path("").toStdString()) == std::string::npos);
    }

    QVERIFY(QDir(driver.path("private")).removeRecursively());
    driver.restart();
    driver.triggerWithFile("open", QString::fromStdString(project));
    driver.waitUntilIdle();
    for (std::size_t i = 0; i < runs.size(); ++i) {
      driver.session().setRecipe(Recipe(driver.session().runs().all().at(i).settings.recipe));
      driver.session().runner().run();
      driver.waitUntilIdle();
      QVERIFY(driver.session().runs().all().back().image()->pixels == runs[i].image()->pixels);
    }
  }

  void theMenuDecidesForPicturesProjectsAndCommands() {
    if (opened(madeLocatedTiff()).metadata.exif.empty()) QSKIP("This build lacks Exiv2.");
    WindowDriver driver;
    workInPrivate(driver);
    for (const QString option : {"", "--keep-location", "--strip-metadata"}) {
      if (!option.isEmpty())
        driver.trigger(option == "--keep-location" ? "keepLocation" : "keepExif");
      const Project project = readProject(savedBy(driver, "saveProjectAs", option + "a.proxlens"));
      for (const Image& image : {readImage(savedBy(driver, "save", option + "a.jpg")),
                                 *project.subject.data, *project.runs.at(0).image()}) {
        QCOMPARE(hasLocation(image.metadata.exif), option == "--keep-location");
        QCOMPARE(image.metadata.exif.empty(), option == "--strip-metadata");
      }
      driver.trigger("copyCommand");
      driver.waitUntilIdle();
      const QString command = QGuiApplication::clipboard()->text();
      for (const QString each : {"--keep-location", "--strip-metadata"})
        QCOMPARE(command.contains(each), each == option);
    }
  }

  void aDeepPhotographIsSavedAsAJpeg() {
    WindowDriver driver;
    Image image{.pixels = Array<double>(Shape{40, 40, 1, 3}, 257 * 100),
                .colour = true,
                .type = SampleType::uint16};
    driver.openWithGaussianBlur("deep.tif", image);
    QCOMPARE(readImage(savedBy(driver, "save", "out.jpg")).pixels(20, 20), 100.0);
  }
};

PROXLENS_SUITE(WindowPrivacyTest)

#include "window_privacy_test.moc"
