#include <QApplication>
#include <QDir>
#include <QProcess>
#include <QTest>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "core/io/image_file.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/paths.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/contact_sheet.h"
#include "ui/project/project.h"
#include "ui/project/version_2.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

const std::filesystem::path sampleProject = sourcePath("tests/data/projects/version-1.proxlens");

const std::filesystem::path secondSample = sourcePath("tests/data/projects/version-2.proxlens");

QByteArray bytesOf(const QString& path) {
  QFile file(path);
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

QByteArray zipOf(const std::map<std::string, std::string>& parts) {
  std::vector<ZipEntry> entries;
  entries.reserve(parts.size());
  for (const auto& part : parts) entries.push_back({part.first, [&part] { return part.second; }});
  MemoryBytes bytes;
  writeZip(entries, bytes);
  return QByteArray::fromStdString(bytes.bytes());
}

std::map<std::string, std::string> partsOf(const Project& project) {
  std::map<std::string, std::string> parts;
  for (const ZipEntry& entry : entriesOf(project)) parts[entry.name] = entry.bytes();
  return parts;
}

// The second sample with some words of its manifest replaced, and its checksums right.
QByteArray changed(const char* words, const char* others) {
  std::map<std::string, std::string> parts = partsOf(readProject(secondSample));
  parts[manifestName] =
      QByteArray::fromStdString(parts[manifestName]).replace(words, others).toStdString();
  return zipOf(parts);
}

std::size_t tilesOf(WindowDriver& driver, const QString& page) {
  return driver.find<ContactSheet>(page + "/sheet")->tiles().size();
}

// Two kept runs on a simulated blur, with a PSF and a mask from files that are then removed.
void work(WindowDriver& driver) {
  writeFile(toPath(driver.path("psf.csv")), "1,2,1\n2,4,3\n1,2,0\n", true);
  Array<double> mask(Shape{24, 20});
  mask(3, 4) = 1;
  writeImage(toPath(driver.path("mask.tif")), {.pixels = mask}, {.force = true});
  driver.trigger("live");
  driver.openWithGaussianBlur("blocks.tif", blocks({24, 20}));
  driver.click("simulate");
  driver.answerNextDialog(driver.path("psf.csv"));
  driver.choose("psf/entries", "file");
  driver.click("advanced");
  driver.type("mask/path", driver.path("mask.tif"));
  driver.type("iterations/number", "8");
  for (const char* method : {"sgp", "fista"}) {
    driver.choose("method/entries", method);
    driver.trigger("run");
    driver.waitUntilIdle();
  }
  driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
  driver.waitUntilIdle();
  for (const char* name : {"psf.csv", "mask.tif"}) QFile::remove(driver.path(name));
}

bool alike(const Run& first, const Run& second) {
  // The recipe inside a saved picture names no folder.
  const auto asSaved = [](Image image) {
    image.metadata = disclosed(image.metadata, {}, true);
    return image;
  };
  const auto sameRow = [](const TraceRow& one, const TraceRow& other) {
    return one.record == other.record && one.psnr == other.psnr && one.residual == other.residual;
  };
  return first.name == second.name && first.colour == second.colour &&
         first.settings == second.settings && first.resolved == second.resolved &&
         first.psf == second.psf && asSaved(*first.image()) == asSaved(*second.image()) &&
         *first.subject.data == *second.subject.data &&
         *first.subject.truth == *second.subject.truth &&
         first.result->reason == second.result->reason && first.decisions == second.decisions &&
         std::ranges::equal(first.trace, second.trace, sameRow);
}

QStringList recoveryCopies(WindowDriver& driver) {
  return QDir(driver.path("data/ProxLens/ProxLens/recovery")).entryList({"*.proxlens"});
}

}  // namespace

class ProjectTest : public QObject {
  Q_OBJECT

 private slots:
  void comesBackEqualWithoutItsFiles() {
    WindowDriver driver;
    work(driver);
    const std::vector<Run> runs = driver.session().runs().all();
    const Settings settings = driver.session().settings();
    QCOMPARE(runs.size(), 2);
    QVERIFY(!driver.session().editor().modified());
    QVERIFY(QFile::remove(driver.path("blocks.tif")));

    driver.restart();
    driver.triggerWithFile("open", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QVERIFY(driver.session().settings() == settings);
    QVERIFY(std::ranges::equal(driver.session().runs().all(), runs, alike));
    QCOMPARE(driver.session().runs().selected()->name, runs[1].name);
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(driver.warning(), "");
    QVERIFY(driver.session().runs().all().at(2).image()->pixels == runs[1].image()->pixels);
  }

  void theSampleOfVersionOneOpens() {
    WindowDriver driver;
    driver.start(fromPath(sampleProject));
    driver.waitUntilIdle();
    QCOMPARE(driver.warning(), "");
    QCOMPARE(driver.text("documentName"), "phantom.png");
    const std::vector<Run>& runs = driver.session().runs().all();
    QCOMPARE(runs.size(), 2);
    QCOMPARE(runs[0].settings.recipe.method.name(), "sgp");
    QCOMPARE(runs[1].result->total.iteration, 8);
    const double stored = runs[1].trace.back().psnr;
    driver.trigger("run");
    driver.waitUntilIdle();
    QVERIFY(std::abs(runs.at(2).trace.back().psnr - stored) < 0.1);
  }

  void versionOneLosesNothingWhenSavedAgain() {
    const Project first = readProject(sampleProject);
    const QTemporaryDir folder;
    writeProject(toPath(folder.filePath("again.proxlens")), first);
    const Project again = readProject(toPath(folder.filePath("again.proxlens")));
    QVERIFY(std::ranges::equal(again.runs, first.runs, alike));
    QVERIFY(again.settings == first.settings && again.selected == first.selected);
    QVERIFY(*again.subject.document->image == *first.subject.document->image);
    QVERIFY(again.subject.document->attachedBlurs == first.subject.document->attachedBlurs);
    QCOMPARE(again.subject.document->attachments.size(),
             first.subject.document->attachments.size());
  }

  void sweepsAndRacesComeBack() {
    WindowDriver driver;
    work(driver);
    driver.triggerWithFile("open", driver.path("work.proxlens"));  // It alone has the mask now.
    driver.waitUntilIdle();
    driver.trigger("sweep");
    driver.waitUntil([&] { return driver.session().studies().sweep().has_value(); });
    driver.trigger("compare");
    driver.waitUntil([&] { return !driver.session().studies().running(); });
    QVERIFY(driver.session().editor().modified());
    const std::string figures = sweepCsv(driver.session().studies().sweep()->sweep);
    const QImage tile = driver.session().studies().sweep()->pictures[2];
    const MinimumEstimates minima = driver.session().studies().race()->standings.reference;
    QVERIFY(!minima.empty());
    driver.trigger("saveProject");
    driver.waitUntilIdle();

    driver.restart();
    driver.triggerWithFile("open", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QCOMPARE(sweepCsv(driver.session().studies().sweep().value().sweep), figures);
    QVERIFY(driver.session().studies().race().value().standings.reference == minima);
    driver.trigger("sweep");
    QVERIFY(!driver.session().studies().running());
    QCOMPARE(driver.find<ContactSheet>("sweeps/sheet")
                 ->tiles()
                 .at(2)
                 .picture.convertToFormat(tile.format()),
             tile);
    // A racer still leads to its run.
    driver.trigger("compare");
    auto* racers = driver.find<ContactSheet>("race/sheet");
    QCoreApplication::processEvents();
    QTest::mouseClick(racers, Qt::LeftButton, {}, racers->tileRect(1).center());
    QCOMPARE(driver.session().runs().selected()->result,
             driver.session().studies().race()->standings.results[1]);
  }

  void theSampleOfVersionTwoOpens() {
    WindowDriver driver;
    driver.start(fromPath(secondSample));
    driver.waitUntilIdle();
    QCOMPARE(driver.warning(), "");
    QCOMPARE(driver.session().runs().all().size(), 5);
    QCOMPARE(tilesOf(driver, "sweeps"), 9);
    QCOMPARE(tilesOf(driver, "race"), 3);
  }

  void numPyOpensItsParts() {
    const CliRun run = CliDriver().shell(
        "/usr/bin/python3 -c \"import json, sys, numpy; parts = numpy.load(sys.argv[1]); "
        "print(parts[json.loads(parts['project.json'])['pictures'][0]['pixels']].shape)\" " +
        fromPath(secondSample));
    QCOMPARE(run.out.trimmed(), "(20, 24)");
  }

  void aDamagedOrNewerOneIsNamedAndLeftUntouched_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("cause");
    const QByteArray whole = bytesOf(fromPath(sampleProject));
    QVERIFY(!whole.isEmpty());
    const auto with = [&](qsizetype at, char byte) {
      return QByteArray(whole).replace(at, 1, &byte, 1);
    };
    QTest::newRow("empty") << QByteArray() << "bad.proxlens";
    QTest::newRow("text") << QByteArray("Dear diary") << "not a ProxLens project";
    QTest::newRow("cut") << whole.left(whole.size() / 2) << "damaged";
    QTest::newRow("longer") << whole + "x"
                            << "damaged";
    QTest::newRow("one bit") << with(whole.size() / 2, char(whole[whole.size() / 2] ^ 1))
                             << "damaged";

    const QByteArray zip = bytesOf(fromPath(secondSample));
    QTest::newRow("cut zip") << zip.left(zip.size() - 30) << "damaged";
    QTest::newRow("another zip") << zipOf({{"notes.txt", "Dear diary"}})
                                 << "not a ProxLens project";
    QTest::newRow("newer") << zipOf({{"project.json",
                                      R"({"format": "proxlens-project", "version": 3})"}})
                           << "newer";
    QTest::newRow("deep") << zipOf({{"project.json", std::string(100000, '[')}})
                          << "nested too deeply";
    QTest::newRow("a field missing") << changed("\"selected\"", "\"chosen\"") << "selected";
    QTest::newRow("a part missing") << changed("picture-1.npy", "picture-0.npy") << "is missing";
    QTest::newRow("no such result") << changed("\"result\": 0", "\"result\": 99") << "out of range";
    QTest::newRow("another layout")
        << changed("\"time_points\": 1", "\"time_points\": 2") << "do not agree";
  }

  void aDamagedOrNewerOneIsNamedAndLeftUntouched() {
    QFETCH(QByteArray, bytes);
    QFETCH(QString, cause);
    WindowDriver driver;
    driver.start(fromPath(sampleProject));
    driver.waitUntilIdle();
    const CliDriver files;
    files.write("bad.proxlens", bytes);
    driver.triggerWithFile("open", files.path("bad.proxlens"));
    driver.waitUntilIdle();
    QVERIFY2(driver.warning().contains(cause), qPrintable(driver.warning()));
    QCOMPARE(driver.session().runs().all().size(), 2);
    QCOMPARE(files.read("bad.proxlens"), bytes);
  }

  void noChangedByteGoesUnnoticed() {
    const QByteArray whole = bytesOf(fromPath(sampleProject));
    for (qsizetype at = 0; at < whole.size(); at += 37) {
      MemoryBytes changed(whole.toStdString());
      changed.bytes()[at] = static_cast<char>(whole[at] ^ (1 << at % 8));
      QVERIFY_THROWS_EXCEPTION(InputError, readProject(changed, "changed"));
    }
  }

  // Some bytes of a zip, such as its dates, say nothing about the project.
  void noChangedByteOfAZipChangesTheProject() {
    const QByteArray whole = bytesOf(fromPath(secondSample));
    const auto parts = partsOf(readProject(secondSample));
    int refused = 0;
    for (qsizetype at = 0; at < whole.size(); at += 499) {
      MemoryBytes changed(whole.toStdString());
      changed.bytes()[at] = static_cast<char>(whole[at] ^ (1 << at % 8));
      try {
        QVERIFY(partsOf(readProject(changed, "changed")) == parts);
      } catch (const InputError&) {
        ++refused;
      }
    }
    QVERIFY(refused > 100);
  }

  void unsavedWorkPromptsBeforeClosing() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.click("keepRun");
    driver.answerNextDialog("Cancel");
    QVERIFY(!driver.window().close());
    driver.answerNextDialog("Cancel");
    driver.trigger("sample:phantom");
    driver.waitUntilIdle();
    QCOMPARE(driver.text("documentName"), "small");

    driver.answerNextDialog("Save");
    driver.answerNextDialog(driver.path("kept"));
    QVERIFY(driver.window().close());
    QCOMPARE(readProject(toPath(driver.path("kept.proxlens"))).runs.size(), 1);
  }

  void workIsOfferedAgainAfterACrash() {
    WindowDriver driver;
    QProcess crashing;
    crashing.start(QCoreApplication::applicationFilePath(), {"work_until_killed", driver.path({})});
    driver.waitUntil([&] { return !recoveryCopies(driver).isEmpty(); });
    // The copy of a window that is still open is not on offer.
    driver.start(fromPath(sampleProject));
    QCOMPARE(driver.text("offerBar/text"), "");
    crashing.kill();
    QVERIFY(crashing.waitForFinished());

    driver.restart();
    driver.start(fromPath(sampleProject));
    driver.waitUntilIdle();
    driver.click("offerBar/recover");
    driver.waitUntilIdle();
    QCOMPARE(driver.text("documentName"), "small");
    QCOMPARE(driver.session().runs().all().at(0).name, "before the crash");
    QVERIFY(driver.session().editor().modified());
    driver.triggerWithFile("saveProject", driver.path("recovered.proxlens"));
    driver.waitUntil([&] { return recoveryCopies(driver).isEmpty(); });
  }
};

PROXLENS_SUITE(ProjectTest)

// No suite, but the window that workIsOfferedAgainAfterACrash kills.
static const Suite crashingWindow("work_until_killed", [](int, char** arguments) {
  WindowDriver driver(arguments[1]);
  driver.openSmallPicture();
  driver.session().keepRun(driver.session().runs().selected()->number, "before the crash");
  return QApplication::exec();
});

#include "project_test.moc"
