// What a lesson of version 3 does in the window.
#include <QAbstractButton>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/ui/support/lesson_steps.h"
#include "ui/classwork/course.h"
#include "ui/classwork/student.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

using namespace proxlens;
using namespace proxlens::ui;
using namespace proxlens::test::lessons;
using test::WindowDriver;

namespace {

// Also where the test fails, so that the next does not begin in Presentation.
struct Presenting {
  explicit Presenting(WindowDriver& window) : driver(window) {
    driver.window().resize(1366, 768);
    driver.trigger("presentation");
  }
  ~Presenting() { theme().setPresentation(false); }
  Presenting(const Presenting&) = delete;
  Presenting& operator=(const Presenting&) = delete;

  WindowDriver& driver;
};

void followLink(WindowDriver& driver, int count) {
  QWidget* text = driver.find("lessons/text");
  driver.window().activateWindow();
  test::require(QTest::qWaitForWindowActive(&driver.window()), "the window is not active");
  text->setFocus();
  for (int link = 0; link < count; ++link) QTest::keyClick(text, Qt::Key_Tab);
  QTest::keyClick(text, Qt::Key_Return);
  QCoreApplication::processEvents();
}

}  // namespace

class LectureTest : public QObject {
  Q_OBJECT

 private slots:
  void aLessonOpensOnItsSceneAndGivesNothingAway() {
    WindowDriver driver;
    openThirdSample(driver);
    QCOMPARE(driver.session().document()->name, "squares.png");
    QVERIFY(driver.session().runs().all().empty());
    QVERIFY(driver.session().editor().subject().truth);
    QVERIFY(!driver.session().editor().modified());
    QCOMPARE(driver.text("lessons/reveal1/text"), "");
    QCOMPARE(driver.warning(), "");

    // The same picture, after another lesson's runs.
    press(driver, 1);
    const QString scene =
        "---\nversion: 3\npicture: ./version-3-files/squares.png\n---\n# T\n```scene\n"
        "simulate-psf: disk:radius=2\nprior: none\niterations: 2\n%1```\n";
    save(driver, "x.md", scene.arg("").toStdString());
    save(driver, "y.md", scene.arg("run: First\n").toStdString());
    openCourse(driver);
    driver.choose("lessons/titles", "x");
    test::waitForLesson(driver);
    QCOMPARE(runNames(driver), QStringList());
    QCOMPARE(driver.session().settings().simulation->psfs[0].name(), "disk");
    driver.choose("lessons/titles", "y");
    test::waitForLesson(driver);
    QCOMPARE(runNames(driver), QStringList{"First"});
  }

  void aSceneLeavesTheReadersOwnPicture() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.session().runner().run("Mine");
    driver.waitUntilIdle();
    openThirdSample(driver);
    QCOMPARE(runNames(driver), QStringList{"Mine"});
  }

  void textHasFormulasFiguresTheoremsAndLinks() {
    WindowDriver driver;
    save(driver, "version-2.md", sample(2));
    openThirdSample(driver);
    const QString text = driver.text("lessons/text");
    QVERIFY(text.contains("src=\"inline:") && text.contains("src=\"figure:") &&
            text.contains("costs $2"));
    const QImage drawn = driver.find("lessons/text")->grab().toImage();
    int curve = 0;
    for (int x = 0; x < drawn.width(); ++x) {
      for (int y = 0; y < drawn.height(); ++y)
        curve += drawn.pixelColor(x, y).red() - drawn.pixelColor(x, y).blue() > 120 ? 1 : 0;
    }
    QVERIFY(curve > 100);  // The figure's orange chord.
    QCOMPARE(driver.text("lessons/statement1/heading"), "<b>Definition 1</b> (Smoothness)");
    QVERIFY(driver.text("lessons/statement2/text").contains("src=\"display:"));
    QVERIFY(driver.text("lessons/proof/text").contains("∎"));

    driver.answerNextDialog("Cancel");
    followLink(driver, 2);
    QCOMPARE(driver.text("lessons/title"), "Every key of version 3");
  }

  void aLinkOpensAnotherLesson() {
    WindowDriver driver;
    save(driver, "version-2.md", sample(2));
    openThirdSample(driver);
    followLink(driver, 1);
    QCOMPARE(driver.find<QComboBox>("lessons/titles")->currentData(), "version-2");
  }

  void aStudentsAnswerIsTypesetAsItIsWritten() {
    WindowDriver driver;
    openThirdSample(driver);
    driver.type("lessons/exercise1/answer", "It is <b>$x^2$ and $\\foo$");
    driver.waitUntil([&] { return !driver.text("lessons/exercise1/typeset").isEmpty(); });
    const QString shown = driver.text("lessons/exercise1/typeset");
    QVERIFY(shown.contains("alt=\"x^2\"") && shown.contains("&lt;b&gt;") &&
            shown.contains("Undefined control"));
    const int height = driver.find("lessons/exercise1/answer")->height();
    driver.type("lessons/exercise1/answer", QString("and so ").repeated(50));
    QVERIFY(driver.find("lessons/exercise1/answer")->height() > 1.5 * height);
    driver.type("lessons/exercise1/number1/value", "much");
    QVERIFY(driver.text("lessons/exercise1/number1/note").contains("not a number"));
  }

  void theDataFollowsTheStudentsName() {
    // Released hand-ins depend on this number.
    QCOMPARE(seedOfStudent("Student A"), 93580604U);
    QCOMPARE(seedOfStudent(" student  a"), seedOfStudent("Student A"));
    QCOMPARE(seedOfStudent("E\u0301tudiant"), seedOfStudent("\u00e9tudiant"));
    WindowDriver driver;
    openThirdSample(driver);
    const auto seed = [&] { return driver.session().runs().selected()->settings.simulation->seed; };
    press(driver, 2);
    QCOMPARE(seed(), 1U);
    driver.type("lessons/exercise1/number1/value", "19");
    QVERIFY(driver.text("lessons/exercise1/number1/note").contains("Enter your name"));
    driver.type("lessons/student", "Student A");
    test::waitForLesson(driver);
    QCOMPARE(seed(), seedOfStudent("Student A"));
    QVERIFY(driver.text("lessons/exercise1/number1/note").contains("has changed"));
    driver.type("lessons/exercise1/number1/value", "19.1");
    QCOMPARE(driver.text("lessons/exercise1/number1/note"), "");
    setSlider(driver, 1, "0.1");
    QCOMPARE(seed(), seedOfStudent("Student A"));
  }

  void aPresentedLessonSaysWhatIsLargeAndGoesByParts() {
    WindowDriver driver;
    openThirdSample(driver);
    QVERIFY(!driver.find("lessons/nextPart")->isVisible());
    const auto sizeOf = [&](const char* name) {
      QTest::qWait(20);
      return driver.find(name)->isVisible() ? driver.find(name)->size() : QSize(0, 0);
    };
    {
      const Presenting presenting(driver);
      QVERIFY(sizeOf("mainView").width() > 550);
      QCOMPARE(driver.text("lessons/part"), "1 of 3");
      QVERIFY(!driver.find("lessons/button1")->isVisible());
      driver.click("lessons/nextPart");
      QVERIFY(!driver.find("lessons/statement1")->isVisible() &&
              !driver.find("lessons/handIn")->isVisible());
      press(driver, 1);
      QVERIFY(sizeOf("upperPlot/plot").width() > 480 && sizeOf("upperPlot/plot").height() > 560);
      QVERIFY(sizeOf("lowerPlot").isEmpty() && !sizeOf("runList").isEmpty());
      driver.click("lessons/nextPart");
      QVERIFY(driver.find("lessons/handIn")->isVisible());
      press(driver, 2);
      for (const char* plot : {"upperPlot/plot", "lowerPlot/plot"})
        QVERIFY(sizeOf(plot).width() > 480 && sizeOf(plot).height() > 240);
      QCOMPARE(driver.window().size(), QSize(1366, 768));
      driver.click("lessons/byParts");
      QVERIFY(driver.find("lessons/statement1")->isVisible());
    }
    QVERIFY(sizeOf("sidebar/runList").height() > 40 && sizeOf("lowerPlot").height() > 150);
  }

  void aPresentationBeginsAtThePartThatIsBeingRead() {
    WindowDriver driver;
    openThirdSample(driver);
    press(driver, 2);
    const Presenting presenting(driver);
    QCOMPARE(driver.text("lessons/part"), "3 of 3");
  }

  void theOverviewShowsProgressByWeeks() {
    WindowDriver driver;
    openThirdSample(driver);
    driver.click("lessons/prediction1/choice1");
    press(driver, 1);
    driver.type("lessons/exercise2/number1/value", "0.95");
    const auto progress = [&] {
      driver.click("lessons/showOverview");
      return driver.find("lessons/overview/third")
          ->accessibleDescription()
          .remove(QChar(0x2060))
          .simplified();
    };
    QCOMPARE(progress(), "tried 1/3, predicted 1/1, answered 1/2");
    QCOMPARE(driver.text("lessons/overview/week"), "Week 2: Gradient descent");
    driver.click("lessons/overview/third");
    for (const int button : {2, 3}) press(driver, button);
    driver.type("lessons/exercise1/answer", "Because.");
    QCOMPARE(progress(), "done");
    QCOMPARE(driver.text("lessons/overview/ownProgress"), "1 of 1 done");
    driver.click("lessons/overview/" + builtInCourse()[1].name());
    QCOMPARE(driver.find<QComboBox>("lessons/titles")->currentIndex(), 1);
  }

  void numbersAreKeptAndFollowTheirLabel() {
    const auto stored =
        Notebook::peek(fromPath(test::sourcePath("tests/data/lessons/answers-version-3.json")));
    QVERIFY(stored->answers.at("What happens next?").numbers.at("PSNR at the end") ==
            (Notebook::Number{"21.5", 123456789}));
    WindowDriver driver;
    openThirdSample(driver);
    driver.type("lessons/exercise2/number1/value", "19/20");
    driver.restart();
    save(driver, "third.md",
         toQString(sample(3)).replace("number The rate", "number The best rate").toStdString());
    driver.trigger("showLessons");
    QCOMPARE(driver.find<QLineEdit>("lessons/exercise2/number1/value")->text(), "19/20");
  }

  void answersFollowABuiltInLessonToItsNewNumber() {
    WindowDriver driver;
    const CourseEntry entry = builtInCourse()[4];
    const QString earlier =
        QFileInfo(entry.notebookPath()).path() + "/99-" + entry.name().section('-', 1) + ".json";
    Notebook notebook;
    notebook.answers["A task that is gone"].text = "My answer";
    notebook.write(earlier);
    driver.trigger("showLessons");
    driver.choose("lessons/titles", entry.name());
    QCOMPARE(driver.find<QPlainTextEdit>("lessons/earlierAnswer/answer")->toPlainText(),
             "My answer");
  }
};

PROXLENS_SUITE(LectureTest)
#include "lecture_test.moc"
