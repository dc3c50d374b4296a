#include "ui/project/project.h"

#include <QApplication>
#include <QDir>
#include <QProcess>
#include <QTest>

#include "core/base/error.h"
#include "core/io/image_file.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/paths.h"
#include "tests/support/scenes.h"
#include "tests/ui/support/window_driver.h"
#include "ui/window/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

const std::filesystem::path sampleProject = sourcePath("tests/data/projects/version-1.proxlens");

QByteArray bytesOf(const QString& path) {
  QFile file(path);
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

// Two kept runs on a simulated blur, with a PSF and a mask from files that are then removed.
void work(WindowDriver& driver) {
  const CliDriver files;
  files.write("psf.csv", "1,2,1\n2,4,3\n1,2,0\n");
  Array<double> mask(Shape{24, 20});
  mask(3, 4) = 1;
  files.save("mask.tif", mask);
  driver.trigger("live");
  driver.openWithGaussianBlur("blocks.tif", blocks({24, 20}));
  driver.click("simulate");
  driver.answerNextDialog(files.path("psf.csv"));
  driver.choose("psf/entries", "file");
  driver.click("advanced");
  driver.type("mask/path", files.path("mask.tif"));
  driver.type("iterations/number", "8");
  for (const char* method : {"sgp", "fista"}) {
    driver.choose("method/entries", method);
    driver.trigger("run");
    driver.waitUntilIdle();
  }
  driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
  driver.waitUntilIdle();
}

bool alike(const Run& first, const Run& second) {
  const auto sameRow = [](const TraceRow& one, const TraceRow& other) {
    return one.record == other.record && one.psnr == other.psnr && one.residual == other.residual;
  };
  return first.name == second.name && first.colour == second.colour &&
         first.settings == second.settings && first.resolved == second.resolved &&
         *first.psf == *second.psf && *first.image() == *second.image() &&
         *first.subject.data == *second.subject.data &&
         *first.subject.truth == *second.subject.truth &&
         first.result->reason == second.result->reason &&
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
    const std::vector<Run> runs = driver.session().runs();
    const Settings settings = driver.session().settings();
    QCOMPARE(runs.size(), 2);
    QVERIFY(!driver.session().modified());
    QVERIFY(QFile::remove(driver.path("blocks.tif")));

    driver.restart();
    driver.triggerWithFile("open", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QVERIFY(driver.session().settings() == settings);
    QVERIFY(std::ranges::equal(driver.session().runs(), runs, alike));
    QCOMPARE(driver.session().selectedRun()->name, runs[1].name);
    driver.trigger("run");
    driver.waitUntilIdle();
    QCOMPARE(driver.warning(), "");
    QVERIFY(driver.session().runs().at(2).image()->pixels == runs[1].image()->pixels);
  }

  void theSampleOfVersionOneOpens() {
    WindowDriver driver;
    driver.start(fromPath(sampleProject));
    driver.waitUntilIdle();
    QCOMPARE(driver.warning(), "");
    QCOMPARE(driver.text("documentName"), "phantom.png");
    const std::vector<Run>& runs = driver.session().runs();
    QCOMPARE(runs.size(), 2);
    QCOMPARE(runs[0].settings.recipe.method.name(), "sgp");
    QCOMPARE(runs[1].result->total.iteration, 8);
    const double stored = runs[1].trace.back().psnr;
    driver.trigger("run");
    driver.waitUntilIdle();
    QVERIFY(std::abs(runs.at(2).trace.back().psnr - stored) < 0.1);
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
    QTest::newRow("newer") << with(whole.indexOf("\x1a\n") + 2, 2) << "newer";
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
    QCOMPARE(driver.session().runs().size(), 2);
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
    crashing.start(QCoreApplication::applicationFilePath(),
                   {"--work-until-killed", driver.path({})});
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
    QCOMPARE(driver.session().runs().at(0).name, "before the crash");
    QVERIFY(driver.session().modified());
    driver.triggerWithFile("saveProject", driver.path("recovered.proxlens"));
    driver.waitUntil([&] { return recoveryCopies(driver).isEmpty(); });
  }
};

int main(int argc, char** argv) {
  const QApplication application(argc, argv);
  if (QApplication::arguments().value(1) == "--work-until-killed") {
    WindowDriver driver(QApplication::arguments().value(2));
    driver.openSmallPicture();
    driver.session().keepRun(driver.session().selectedRun()->number, "before the crash");
    return QApplication::exec();
  }
  ProjectTest suite;
  return QTest::qExec(&suite, argc, argv);
}

#include "project_test.moc"
