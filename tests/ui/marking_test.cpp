// From a teacher's lesson to its marks, through the window and the command line.
#include <QFileDialog>
#include <QJsonArray>
#include <QLabel>
#include <QTest>
#include <QTimer>
#include <QTreeWidget>

#include "tests/app/support/cli_driver.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/ui/support/lesson_steps.h"
#include "ui/classwork/course.h"
#include "ui/classwork/hand_in.h"
#include "ui/classwork/student.h"
#include "ui/theme/labels.h"

using namespace proxlens;
using namespace proxlens::ui;
using namespace proxlens::test::lessons;
using test::CliDriver;
using test::CliRun;
using test::WindowDriver;

namespace {

const QString sampleFolder = fromPath(test::sourcePath("tests/data/lessons"));

// Works the student's copy in a window of their own, and returns the PSNR that it showed. With
// `copied`, that is entered in its place.
QString work(const CliDriver& cli, const QString& name, int choice, const QString& copied = {}) {
  WindowDriver driver;
  driver.triggerWithFile("openLessonFolder", cli.path("handout"));
  driver.type("lessons/student", name);
  driver.click(QStringLiteral("lessons/prediction1/choice%1").arg(choice));
  press(driver, 1);
  press(driver, 2);
  setSlider(driver, 1, "0.1");
  QString psnr = QString::number(driver.session().runs().all().at(1).trace.at(10).psnr, 'f', 3);
  driver.type("lessons/exercise1/number1/value", copied.isEmpty() ? psnr : copied);
  driver.type("lessons/exercise1/answer", "=1+1 <script>x</script>, \"as\" $\\rho^2$");
  driver.click("lessons/exercise1/attach");
  press(driver, 3);
  const auto* methods = driver.find<QTreeWidget>("landscape/methods");
  driver.type("lessons/exercise2/number1/value", choice == 2 ? "19/20" : "0.9");
  driver.type("lessons/exercise2/number2/value", methods->currentItem()->text(1));
  QDir().mkpath(cli.path("in/" + name));
  driver.triggerWithFile("saveHandIn", cli.path("in/" + name + "/page.html"));
  return psnr;
}

QStringList rowOf(const QString& csv, const QString& start) {
  for (const QString& line : csv.split('\n')) {
    if (line.startsWith(start)) return line.split(',');
  }
  return {};
}

}  // namespace

class MarkingTest : public QObject {
  Q_OBJECT

 private slots:
  void initTestCase() {
    cli_.succeed("student-copy " + sampleFolder + "/version-3.md -o handout");
    const QString first = work(cli_, "Student A", 2);
    work(cli_, "Student B", 1);
    work(cli_, "@Student <C>", 2, first);
    const QByteArray page = cli_.read("in/Student A/page.html");
    cli_.write("in/cut.html", page.left(page.indexOf("proxlens-hand-in") + 300));
    cli_.write("in/notes.pdf", "%PDF");
  }

  void aStudentsCopyHasItsFilesAndSparesTheLesson() {
    for (const char* name : {"parabola.svg", "psf.png", "squares.png"})
      QVERIFY(QFile::exists(cli_.path("handout/version-3-files/") + name));
    QVERIFY(!cli_.read("handout/version-3.md").contains("outweighs"));
    QVERIFY(cli_.run("student-copy handout -o handout --force")
                .err.contains("replace the lesson itself"));

    WindowDriver driver;
    openThirdSample(driver);
    QDir().mkpath(driver.path("out"));
    driver.triggerWithFile("saveStudentsCopy", driver.path("out"));
    QCOMPARE(readText(toPath(driver.path("out/third.md"))),
             cli_.read("handout/version-3.md").toStdString());
    writeFile(toPath(driver.path("out/third.md")), "Other work", true);
    driver.triggerWithFile("saveStudentsCopy", driver.path("out"));
    QVERIFY(driver.warning().contains("exists"));
    QCOMPARE(readText(toPath(driver.path("out/third.md"))), "Other work");
  }

  void theCommandMarksAllThatCanBeRead() {
    const CliRun run = cli_.run("mark in -o out --json --lesson " + sampleFolder);
    QCOMPARE(run.code, 2);
    QVERIFY2(run.err.contains("'cut.html' was not marked. It is cut short"), qPrintable(run.err));
    QCOMPARE(run.json()["not_marked"].toArray().size(), 2);
    const QString csv = cli_.read("out/version-3-marks.csv");
    QVERIFY(csv.contains("points,out_of,predictions_made,predictions_right,number_1a_given"));
    QCOMPARE(rowOf(csv, "Student A").mid(3, 4), (QStringList{"4", "4", "1", "1"}));
    QCOMPARE(rowOf(csv, "Student B").mid(3, 4), (QStringList{"3", "4", "1", "0"}));
    // A copied number is of another's data. No cell is a formula.
    QCOMPARE(rowOf(csv, "'@Student <C>").mid(3, 4), (QStringList{"2", "4", "1", "1"}));
    QVERIFY(csv.contains(",\"'=1+1 <script>x</script>, \"\"as\"\" $\\rho^2$\","));

    const QString page = cli_.read("out/version-3-by-question.html");
    for (const char* part :
         {"@Student &lt;C&gt;", "&lt;script&gt;", "aria-label=\"\\rho^2\"", "2 of 3 right",
          "outweighs", "cut.html was not marked", "data:image/png"}) {
      QVERIFY2(page.contains(part), part);
    }
    QVERIFY(!page.contains("<script") && !page.contains("://") && !page.contains("<C>"));
    QVERIFY(page.lastIndexOf("<h3>Student B") > page.indexOf("Exercise 2"));
    const QString polls = cli_.read("out/version-3-predictions.html");
    QVERIFY(polls.contains("✓</td><td width=\"6%\">2<") && !polls.contains("Student"));
    QVERIFY(cli_.run("mark in -o out --lesson " + sampleFolder).err.contains("--force"));
  }

  void aStudentCountsOnceAndAnArchiveIsNamed() {
    const QByteArray first = cli_.read("in/Student A/page.html"),
                     second = cli_.read("in/Student B/page.html");
    QDir().mkpath(cli_.path("again"));
    cli_.write("again/a.html", first);
    cli_.write("again/a-late.html", first);
    cli_.write("again/b.html", second);
    cli_.write("again/all.zip", "PK\3\4" + first + second);
    cli_.write("again/all.mbox", first + second);
    const CliRun run = cli_.run("mark again --lesson " + sampleFolder);
    QVERIFY(run.err.contains("zip archive") && run.err.contains("several hand-ins"));
    QVERIFY(cli_.read("again/marks/version-3-by-question.html").contains("2 of 2 right"));
    QVERIFY(cli_.read("again/marks/version-3-predictions.html").contains("Class size: 2"));
    cli_.run("mark again -o unmarked");
    QCOMPARE(rowOf(cli_.read("unmarked/version-3-marks.csv"), "Student B").mid(3, 4),
             (QStringList{"", "", "1", ""}));
  }

  void withoutItsAnswersALessonIsOnlyGathered() {
    QVERIFY(cli_.run("mark in -o lost").err.contains("Name its file with --lesson"));
    QVERIFY(cli_.read("lost/version-3-by-question.html").contains("19/20"));
    QVERIFY(cli_.run("mark in -o copy --lesson handout").err.contains("student's copy"));
    QCOMPARE(rowOf(cli_.read("copy/version-3-marks.csv"), "Student A").mid(3, 2),
             (QStringList{"", ""}));
    QVERIFY(cli_.run("mark handout/version-3-files").err.contains("is a hand-in that can be read"));
    QVERIFY(cli_.run("mark nowhere").err.contains("no folder"));
  }

  void aTeachersCopyOfABuiltInLessonIsNotMarkedByTheOriginal() {
    const CourseEntry original = builtInCourse()[2];
    const CliDriver cli;
    WindowDriver driver;
    driver.trigger("showLessons");
    driver.choose("lessons/titles", original.name());
    driver.triggerWithFile("saveHandIn", cli.path("built-in.html"));
    QVERIFY(cli.succeed("mark .").err.isEmpty());
    save(driver, original.name() + ".md", original.bytes());
    openCourse(driver);
    driver.triggerWithFile("saveHandIn", cli.path("own.html"));
    const CliRun run = cli.succeed("mark . --force --json");
    QCOMPARE(run.json()["lessons"].toArray().size(), 2);
    QVERIFY(run.json()["warnings"][0].toString().contains("was not found"));
  }

  void theWindowMarksToo() {
    WindowDriver driver;
    openThirdSample(driver);
    for (const char* results : {"in/marks/", "in/marks-2/"}) {
      driver.triggerWithFile("markHandIns", cli_.path("in"));
      driver.waitUntil(
          [&] { return QFile::exists(cli_.path(results) + "third-predictions.html"); });
    }
    QCOMPARE(driver.text("marks/unread").count("was not marked"), 2);
    const auto* table = driver.find<QTreeWidget>("marks/students");
    QStringList rows;
    for (int row = 0; row < table->topLevelItemCount(); ++row)
      rows << table->topLevelItem(row)->text(0) + ": " + table->topLevelItem(row)->text(1);
    QCOMPARE(rows, (QStringList{"@Student <C>: 2 of 4", "Student A: 4 of 4", "Student B: 3 of 4"}));
    QCOMPARE(table->topLevelItem(2)->text(3), "✗ 0.9");
  }

  void handInsOfEachVersionAreRead() {
    const HandIn old = HandIn::read(readText(toPath(sampleFolder + "/hand-in-0.2.0.html")));
    QCOMPARE(old.student, "A <student>");
    const Notebook::Answer& answer = old.notebook.answers.at("Raise the noise. What happens?");
    QCOMPARE(answer.text, "<b>More</b> grain");
    QCOMPARE(answer.exhibits.at(0).figures.size(), 3U);
    QVERIFY(answer.exhibits[0].rows.at(0).settings.contains("method gp"));

    const CliDriver cli;
    for (const QString name : {"hand-in-0.2.0.html", "hand-in-version-1.html"})
      QVERIFY(QFile::copy(sampleFolder + '/' + name, cli.path(name)));
    cli.succeed("mark . --lesson " + sampleFolder);
    const QString page = cli.read("marks/version-2-by-question.html");
    QVERIFY(page.contains("&lt;b&gt;More") && !page.contains("Exercise 3") &&
            !page.contains("was worded"));
    QVERIFY(
        cli.read("marks/version-2-predictions.html").contains("Neither</td><td width=\"6%\">1<"));
    QCOMPARE(rowOf(cli.read("marks/version-3-marks.csv"), "Student A").mid(3, 2),
             (QStringList{"4", "4"}));
  }

  void damageIsNamed() {
    std::string page = cli_.read("in/Student A/page.html").toStdString();
    QCOMPARE(HandIn::read(toQString(page).replace("\n", "\r\n").toStdString()).student,
             "Student A");
    const std::size_t data = page.find("<meta name=\"proxlens-hand-in");
    VERIFY_REFUSED(HandIn::read(page.substr(0, data) + page.substr(page.find('>', data) + 1)),
                   "removed");
    page[data + 200] = page[data + 200] == 'A' ? 'B' : 'A';
    VERIFY_REFUSED(HandIn::read(page), "damaged");
    VERIFY_REFUSED(HandIn::fromJson(R"({"version": 2})"), "from a newer ProxLens. Mark");
    const std::string old = readText(toPath(sampleFolder + "/hand-in-0.2.0.html"));
    VERIFY_REFUSED(HandIn::read(old.substr(0, old.size() - 200)), "cut short");
  }

  void handInsHaveNamesOfTheirOwn() {
    QCOMPARE(handInFileName("5-inertia", "../Étudiant: A", "3f9c"),
             "5-inertia-Étudiant-A-3f9c.html");
    WindowDriver driver;
    openThirdSample(driver);
    driver.type("lessons/student", "Student A");
    QString suggested;
    QTimer watch;
    watch.start(10);
    connect(&watch, &QTimer::timeout, &watch, [&] {
      auto* dialog = driver.window().findChild<QFileDialog*>();
      if (dialog == nullptr || !dialog->isVisible()) return;
      suggested = QFileInfo(dialog->selectedFiles().value(0)).fileName();
      dialog->reject();
    });
    driver.click("lessons/handIn");
    QVERIFY2(suggested.contains(QRegularExpression("^third-Student-A-[0-9a-f]{4}\\.html$")),
             qPrintable(suggested));
  }

  void aLessonIsChecked() {
    const CliRun sound = cli_.succeed("check-lesson --json " + sampleFolder + "/version-3.md");
    const QJsonArray numbers = sound.json()["lessons"][0]["numbers"].toArray();
    QCOMPARE(numbers[0]["values"].toArray().size(), 3);
    QCOMPARE(numbers[1]["values"][0].toDouble(), 0.95);

    cli_.write("handout/faulty.txt", toQString(sample(3))
                                         .replace("\\nabla f(x_k)", "\\nabal f(x_k)")
                                         .replace("parabola.svg", "none.svg")
                                         .replace("at: 10", "at: 21")
                                         .replace("large: upper-plot", "crop: 40, 0, 16, 16")
                                         .toUtf8());
    const CliRun faulty = cli_.run("check-lesson handout/faulty.txt");
    QCOMPARE(faulty.code, 2);
    for (const char* fault :
         {"Line 22: $x_{k+1}", "\\nabal", "Line 23: version-2.md",
          "Line 25: version-3-files/none.svg", "reaches outside", "before iteration 21"}) {
      QVERIFY2(faulty.err.contains(fault), qPrintable(faulty.err));
    }
  }

 private:
  CliDriver cli_;
};

PROXLENS_SUITE(MarkingTest)
#include "marking_test.moc"
