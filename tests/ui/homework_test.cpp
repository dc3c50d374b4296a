#include <QTest>

#include "tests/support/suite.h"
#include "tests/ui/support/lesson_steps.h"
#include "ui/classwork/course.h"

using namespace proxlens;
using namespace proxlens::ui;
using namespace proxlens::test::lessons;
using test::WindowDriver;

namespace {

QString savedPage(WindowDriver& driver, const QString& action) {
  driver.triggerWithFile(action, driver.path("page.html"));
  return QString::fromStdString(readText(toPath(driver.path("page.html"))));
}

}  // namespace

class HomeworkTest : public QObject {
  Q_OBJECT

 private slots:
  void theStudentsOwnRunsAreKept() {
    WindowDriver driver;
    makeOwnRunInCourse(driver);
    press(driver, 1);
    QCOMPARE(runNames(driver), (QStringList{"Mine", "Plain", "Scaled"}));

    // So is a run of the button's that the student has named, and one that Live has made.
    driver.session().keepRun(driver.session().runs().selected()->number, "Named");
    clickLeftTab(driver, 0);
    driver.type("prior/weight/number", "3");
    driver.waitUntilIdle();
    clickLeftTab(driver, 1);
    press(driver, 1);
    const QStringList all{"Mine", "Named", "Your SGP", "Plain", "Scaled"};
    QCOMPARE(runNames(driver), all);
    const Array<double> pixels = driver.session().runs().all()[2].result->image.pixels;

    // They wait while another picture is open, even from one day to the next.
    driver.click("lessons/next");
    press(driver, 1);
    QCOMPARE(runNames(driver), QStringList{"Go"});
    driver.restart();
    driver.trigger("showLessons");
    driver.choose("lessons/titles", "keys");
    QVERIFY(savedPage(driver, "saveHandIn").contains("prior hs:weight=3"));
    press(driver, 1);
    QCOMPARE(runNames(driver), all);
    QCOMPARE(priorWeightOf(driver.session().runs().all()[2]), 3);
    QVERIFY(driver.session().runs().all()[2].result->image.pixels == pixels);
    QVERIFY(driver.session().editor().modified());
  }

  void aRevealWaitsForThePredictionAndThePress() {
    WindowDriver driver;
    openSecondSample(driver);
    QCOMPARE(driver.text("lessons/reveal1/text"), "");
    driver.click("lessons/prediction1/choice2");
    driver.click("lessons/prediction1/choice1");
    QCOMPARE(driver.text("lessons/reveal1/text"), "");
    QVERIFY(savedPage(driver, "saveHandIn").contains("not tried"));
    press(driver, 1);
    QVERIFY(driver.text("lessons/reveal1/text").contains("inertia wins"));
    QCOMPARE(driver.text("lessons/reveal1/verdict"), "✗ Not as you predicted.");
    QVERIFY(!driver.find("lessons/prediction1/choice2")->isEnabled());
    QCOMPARE(driver.text("lessons/reveal2/text"), "");

    driver.answerNextDialog("Discard");
    driver.click("lessons/startAgain");
    press(driver, 1);
    QCOMPARE(driver.text("lessons/reveal1/text"), "");
    QCOMPARE(driver.text("lessons/reveal1/verdict"), "Answer the question above to read on.");
    driver.click("lessons/prediction1/choice2");
    QCOMPARE(driver.text("lessons/reveal1/verdict"), "✓ As you predicted.");
    QVERIFY(savedPage(driver, "saveHandIn").contains("right, made after the run"));
  }

  void answersAreKeptAndHandedInOnOnePage() {
    WindowDriver driver;
    openSecondSample(driver);
    driver.click("lessons/exercise1/attach");
    QVERIFY(driver.warning().contains("nothing to attach"));
    driver.click("lessons/prediction1/choice3");
    press(driver, 1);
    setSlider(driver, 10, "25");
    driver.type("lessons/exercise1/answer", "<b>More</b> grain");
    driver.click("lessons/exercise1/attach");
    press(driver, 2);
    for (int count = 0; count < 2; ++count) driver.click("lessons/exercise2/attach");
    driver.click("lessons/exercise2/detach");
    driver.type("lessons/student", "A <student>");

    driver.restart();
    driver.trigger("showLessons");
    driver.choose("lessons/titles", "blocks");
    QVERIFY(driver.text("lessons/reveal1/text").contains("inertia wins"));
    const QString page = savedPage(driver, "saveHandIn");
    for (const char* part : {"A &lt;student&gt;", "Neither</td>\n<td>wrong", "Raise the noise",
                             "&lt;b&gt;More&lt;/b&gt; grain", "simulate-noise gaussian:sigma=25",
                             "method gp", "κ = 20", "method fista:alpha=1"}) {
      QVERIFY2(page.contains(part), part);
    }
    QVERIFY(!page.contains("grows"));
    // The picture with two plots, and the map with one.
    const QStringList figures = page.split("data:image/png;base64,").mid(1);
    QCOMPARE(figures.size(), 5);
    for (const QString& figure : figures) {
      QVERIFY(
          QImage::fromData(QByteArray::fromBase64(figure.section('"', 0, 0).toLatin1())).width() >
          200);
    }
  }

  void storedAnswersOpenOrAreSetAside() {
    WindowDriver driver;
    const std::filesystem::path file = toPath(builtInCourse()[0].notebookPath());
    makeFolder(file.parent_path());
    writeFile(file, readText(test::sourcePath("tests/data/lessons/answers-version-1.json")), true);
    driver.trigger("showLessons");
    const QString page = savedPage(driver, "saveHandIn");
    QVERIFY(page.contains("It was grainy.") && page.contains("prior none"));

    writeFile(file, "{\"version\": 1, \"answ", true);
    driver.restart();
    driver.trigger("showLessons");
    QVERIFY(driver.warning().contains("cannot be read"));
    QCOMPARE(readText(file.string() + ".unread"), "{\"version\": 1, \"answ");
  }

  void teachersGetTheWorkedAnswers() {
    WindowDriver driver;
    openSecondSample(driver);
    QCOMPARE(driver.text("lessons/exercise1/worked"), "");
    driver.trigger("showWorkedAnswers");
    QVERIFY(driver.text("lessons/exercise1/worked").contains("grows"));
    driver.trigger("showWorkedAnswers");
    QCOMPARE(driver.text("lessons/exercise1/worked"), "");
    const QString page = savedPage(driver, "saveWorkedAnswers");
    for (const char* part : {"<blockquote>Inertial", "inertia wins", "grows", "no worked answer"}) {
      QVERIFY2(page.contains(part), part);
    }
  }
};

PROXLENS_SUITE(HomeworkTest)
#include "homework_test.moc"
