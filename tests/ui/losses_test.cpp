// Work outlasts a kill and a full disk.
#include <sys/resource.h>

#include <QAbstractButton>
#include <QApplication>
#include <QDir>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QProcess>
#include <QTest>
#include <csignal>

#include "core/base/platform.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "tests/ui/support/lesson_steps.h"
#include "ui/project/project.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::test::lessons;
using namespace proxlens::ui;

namespace {

// Names a small disk, on which the windows then have their home.
constexpr const char* smallDiskVariable = "PROXLENS_SMALL_DISK";

QString newHome() {
  if (!qEnvironmentVariableIsSet(smallDiskVariable)) return {};
  QString home = qEnvironmentVariable(smallDiskVariable) + "/home";
  QDir(home).removeRecursively();
  QDir().mkpath(home);
  return home;
}

// While it lasts, the small disk is full. Without one, no file may grow beyond a few bytes.
class FullDisk {
 public:
  FullDisk() : filler_(qEnvironmentVariable(smallDiskVariable) + "/filler") {
    getrlimit(RLIMIT_FSIZE, &usual_);
    if (qEnvironmentVariableIsSet(smallDiskVariable)) {
      require(filler_.open(QIODevice::WriteOnly | QIODevice::Unbuffered), "no filler");
      while (filler_.write(QByteArray(4096, 'x')) > 0) continue;
      return;
    }
    platform::surviveFileSizeLimit();
    const rlimit tiny{16, usual_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &tiny);
  }
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;
  ~FullDisk() {
    if (filler_.isOpen()) filler_.remove();
    setrlimit(RLIMIT_FSIZE, &usual_);
  }

  QString cause() const { return filler_.isOpen() ? "No space left" : "too large"; }

 private:
  QFile filler_;
  rlimit usual_{};
};

// What the window asks when told to quit, which is answered with Cancel.
QString questionOnQuitting(WindowDriver& driver) {
  QString question;
  QTimer watch;
  QObject::connect(&watch, &QTimer::timeout, [&] {
    auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
    if (box == nullptr) return;
    question = box->text() + ' ' + box->informativeText();
    box->button(QMessageBox::Cancel)->click();
  });
  watch.start(5);
  driver.trigger("quit");
  return question;
}

QStringList recoveryCopiesOf(const WindowDriver& driver) {
  return QDir(driver.path("data/ProxLens/ProxLens/recovery")).entryList({"*.proxlens"});
}

// Whether it has written over a megabyte of a file in that folder, which it still has open.
bool isWritingIn(const QProcess& process, const QString& folder) {
  const QDir open(QStringLiteral("/proc/%1/fd").arg(process.processId()));
  return std::ranges::any_of(open.entryList(QDir::Files | QDir::System), [&](const QString& name) {
    std::error_code gone;
    const std::filesystem::path link = toPath(open.filePath(name));
    return fromPath(read_symlink(link, gone)).startsWith(folder) &&
           file_size(link, gone) > (1U << 20) && !gone;
  });
}

QString answerOf(WindowDriver& driver) {
  return driver.find<QPlainTextEdit>("lessons/exercise1/answer")->toPlainText().trimmed();
}

}  // namespace

class LossesTest : public QObject {
  Q_OBJECT

 private slots:
  void aKillInTheMiddleOfSavingAProjectLosesNothing() {
    if (!QFileInfo::exists("/proc/self/fd")) QSKIP("Open files cannot be watched here.");
    WindowDriver driver;
    QDir().mkpath(driver.path("saved"));
    QProcess saving;
    saving.start(QCoreApplication::applicationFilePath(), {"save_until_killed", driver.path({})});
    const QString folder = QFileInfo(driver.path("saved")).canonicalFilePath();
    while (!isWritingIn(saving, folder)) QVERIFY(!saving.waitForFinished(1));
    saving.kill();
    QVERIFY(saving.waitForFinished());
    QCOMPARE(QDir(folder).entryList({"*.proxlens"}), QStringList());

    driver.trigger("live");
    driver.start(fromPath(sourcePath("tests/data/projects/version-1.proxlens")));
    driver.waitUntilIdle();
    driver.click("offerBar/recover");
    driver.waitUntilIdle();
    QCOMPARE(driver.text("documentName"), "large");
    QCOMPARE(driver.session().recipe().iterations, 77);
  }

  void aChangeDuringASaveStaysUnsaved() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
    driver.session().keepRun(driver.session().runs().selected()->number, "later");
    driver.waitUntilIdle();
    QVERIFY(driver.window().isWindowModified());
    driver.trigger("saveProject");
    QCOMPARE(questionOnQuitting(driver), "");
    QCOMPARE(readProject(toPath(driver.path("work.proxlens"))).runs.at(0).name, "later");
  }

  void aRunThatIsStoppedAtItsStartSavesNothing() {
    WindowDriver driver;
    driver.trigger("live");
    driver.openFile("large.tif", softBlocks({900, 900}));
    writeFile(toPath(driver.path("old.tif")), "earlier", true);
    driver.triggerWithFile("save", driver.path("old.tif"));
    driver.trigger("stop");
    driver.waitUntilIdle();
    QVERIFY(driver.warning().contains("not saved"));
    QCOMPARE(readText(toPath(driver.path("old.tif"))), "earlier");

    // One that rests on its first iterate has the data for a picture, too.
    driver.openSmallPicture();
    driver.session().removeRun(driver.session().runs().selected()->number);
    driver.trigger("live");
    driver.trigger("pause");
    driver.waitUntilIdle();
    QCOMPARE(driver.session().runs().selected()->trace.size(), 1U);
    driver.trigger("stop");
    driver.waitUntilIdle();
    QVERIFY(driver.session().runs().all().empty());
  }

  void quittingOnAFullDiskSaysSo_data() {
    QTest::addColumn<QString>("action");
    QTest::addColumn<QString>("name");
    for (const auto& [action, name] : {std::pair{"saveProject", "work.proxlens"},
                                       {"save", "sharp.tif"},
                                       {"saveRecipe", "recipe.json"},
                                       {"savePsf", "psf.tif"},
                                       {"export-report", "report.html"},
                                       {"export-animation", "iterates.png"},
                                       {"export-plot", "plot.png"},
                                       {"export-traces", "traces.csv"}}) {
      QTest::newRow(action) << action << name;
    }
  }

  void quittingOnAFullDiskSaysSo() {
    QFETCH(QString, action);
    QFETCH(QString, name);
    WindowDriver driver(newHome());
    driver.openSmallPicture();
    writeFile(toPath(driver.path(name)), "earlier", true);
    {
      const FullDisk full;
      driver.triggerWithFile(action, driver.path(name));
      const QString question = questionOnQuitting(driver);
      QVERIFY2(question.contains(name) && question.contains(full.cause()), qPrintable(question));
      QVERIFY(driver.window().isVisible() && driver.window().isWindowModified());
      QCOMPARE(readText(toPath(driver.path(name))), "earlier");
    }
    driver.answerNextDialog("Save");
    driver.answerNextDialog(driver.path("elsewhere.proxlens"));
    QVERIFY(driver.window().close());
    QCOMPARE(readProject(toPath(driver.path("elsewhere.proxlens"))).runs.size(), 1U);
  }

  void aFullDiskLeavesTheRecoveryCopy() {
    WindowDriver driver(newHome());
    driver.openSmallPicture();
    driver.click("keepRun");
    driver.waitUntil([&] { return !recoveryCopiesOf(driver).isEmpty(); });
    const FullDisk full;
    driver.triggerWithFile("saveProject", driver.path("work.proxlens"));
    driver.waitUntilIdle();
    QVERIFY(driver.warning().contains(full.cause()));
    QCOMPARE(recoveryCopiesOf(driver).size(), 1);
  }

  void answersOutlastAFullDisk() {
    WindowDriver driver(newHome());
    save(driver, "other.md", withButton("picture: phantom").toStdString());
    openSecondSample(driver);
    {
      const FullDisk full;
      driver.type("lessons/exercise1/answer", "More grain");
      const QString question = questionOnQuitting(driver);
      QVERIFY2(question.contains("answers") && question.contains(full.cause()),
               qPrintable(question));
      driver.choose("lessons/titles", "other");
      driver.choose("lessons/titles", "blocks");
      QCOMPARE(answerOf(driver), "More grain");
      driver.choose("lessons/titles", "other");
    }
    QCOMPARE(questionOnQuitting(driver), "");
    driver.restart();
    openCourse(driver);
    QCOMPARE(answerOf(driver), "More grain");
  }

  void theSameHoldsOnADiskThatIsReallyFull() {
    const QTemporaryDir disk;
    const auto onSmallDisk = [&](const QStringList& command) {
      const QString script = R"(mount -t tmpfs -o size=4m tmpfs "$0" && exec "$@")";
      return QProcess::execute("unshare",
                               QStringList{"-rm", "sh", "-c", script, disk.path()} + command);
    };
    if (onSmallDisk({"true"}) != 0) QSKIP("A disk cannot be mounted here.");
    QCOMPARE(onSmallDisk({"env", smallDiskVariable + ('=' + disk.path()),
                          QCoreApplication::applicationFilePath(), "losses_test",
                          "quittingOnAFullDiskSaysSo", "aFullDiskLeavesTheRecoveryCopy",
                          "answersOutlastAFullDisk"}),
             0);
  }

  void aStudentsRunsOutlastAKillAsTheyComeBack() {
    WindowDriver driver;
    makeOwnRunInCourse(driver);
    driver.click("lessons/next");
    press(driver, 1);

    QProcess killed;
    killed.start(QCoreApplication::applicationFilePath(), {"unshelve_and_die", driver.path({})});
    QVERIFY(killed.waitForFinished() && killed.exitStatus() == QProcess::CrashExit);
    driver.choose("lessons/titles", "keys");
    press(driver, 1);
    QCOMPARE(runNames(driver), (QStringList{"Mine", "Plain", "Scaled"}));
  }
};

PROXLENS_SUITE(LossesTest)

// No suites, but the windows that are killed.

static const Suite savingWindow("save_until_killed", [](int, char** arguments) {
  WindowDriver driver(arguments[1]);
  driver.trigger("live");
  Image large{.pixels = Array<double>(Shape{3000, 3000}, 0.1), .type = SampleType::float64};
  driver.session().setDocument(
      {.name = "large", .image = std::make_shared<const Image>(std::move(large))}, {});
  driver.session().setRecipe(recipeOf("--iterations 77"));
  driver.waitUntil([&] { return !recoveryCopiesOf(driver).isEmpty(); });
  driver.triggerWithFile("saveProject", driver.path("saved/work.proxlens"));
  driver.waitUntilIdle();
  return 0;
});

static const Suite unshelvingWindow("unshelve_and_die", [](int, char** arguments) {
  WindowDriver driver(arguments[1]);
  openCourse(driver);
  driver.click("lessons/button1");
  return runNames(driver).contains("Mine") ? std::raise(SIGKILL) : 1;
});

#include "losses_test.moc"
