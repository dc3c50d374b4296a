// A student's answers while the teacher changes the lesson.
#include <QPlainTextEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/ui/support/lesson_steps.h"
#include "ui/classwork/course.h"

using namespace proxlens;
using namespace proxlens::ui;
using namespace proxlens::test::lessons;
using test::WindowDriver;

namespace {

// Each exercise is its text and, after a bar, the label of its button.
std::string lessonOf(const QStringList& exercises, const QString& above = {}) {
  QString text = "---\nversion: 2\n---\n# Title\n" + above;
  for (const QString& exercise : exercises) {
    text += "```exercise\n" + exercise.section('|', 0, 0) + "\n```\n```button " +
            exercise.section('|', 1) + "\nlandscape: valley\n```\n```answer\n```\n";
  }
  return text.toStdString();
}

void edit(WindowDriver& driver, const std::string& lesson) {
  save(driver, "sheet.md", lesson);
  driver.restart();
  openCourse(driver);
}

QStringList answersOn(WindowDriver& driver) {
  QCoreApplication::processEvents();
  QStringList answers;
  for (const auto* box : driver.find("lessons")->findChildren<QPlainTextEdit*>("answer")) {
    if (box->isVisible()) answers << box->toPlainText().trimmed();
  }
  return answers;
}

QString handedIn(WindowDriver& driver) {
  driver.triggerWithFile("saveHandIn", driver.path("page.html"));
  // Its data has the time of saving, to the second.
  return QString::fromStdString(readText(toPath(driver.path("page.html"))))
      .remove(QRegularExpression("<meta name=\"proxlens-hand-in[^>]*>"));
}

const QString noiseTask = "Raise the noise to 10. What happens to the picture?|Noise";
const QString stepTask = "Which fixed step arrives first?|Steps";
const QString edgeTask = "Where do the ripples along the frame come from?|Edges";

void answerThree(WindowDriver& driver, const QStringList& exercises) {
  edit(driver, lessonOf(exercises));
  driver.type("lessons/exercise1/answer", "one");
  driver.type("lessons/exercise2/answer", "two");
  driver.type("lessons/exercise3/answer", "three");
}

}  // namespace

class AnswersTest : public QObject {
  Q_OBJECT

 private slots:
  void anAnswerFollowsItsExercise_data() {
    QTest::addColumn<QStringList>("before");
    QTest::addColumn<QStringList>("after");
    QTest::addColumn<QStringList>("answers");
    const QStringList usual{noiseTask, stepTask, edgeTask};
    const QString louder = QString(noiseTask).replace("10", "20");
    QTest::newRow("one character")
        << usual << QStringList{louder, stepTask, edgeTask} << QStringList{"one", "two", "three"};
    QTest::newRow("reordered and reworded")
        << usual
        << QStringList{"Where do the ripples at the frame come from, and why?|Frame", stepTask,
                       louder}
        << QStringList{"three", "two", "one"};
    QTest::newRow("a near copy inserted")
        << usual << QStringList{louder} + usual << QStringList{"", "one", "two", "three"};
    QTest::newRow("replaced") << usual
                              << QStringList{noiseTask, "Name a convex prior.|Steps", edgeTask}
                              << QStringList{"one", "", "three", "two"};
    const QStringList alike{"Explain.|Noise", "Explain.|Steps", "Explain.|Edges"};
    QTest::newRow("equal texts, one inserted") << alike << QStringList{"Explain.|Priors"} + alike
                                               << QStringList{"", "one", "two", "three"};
    QTest::newRow("equal texts, one edited")
        << alike << QStringList{"Explain it.|Noise", alike[2], alike[1]}
        << QStringList{"one", "three", "two"};
  }

  void anAnswerFollowsItsExercise() {
    QFETCH(QStringList, before);
    QFETCH(QStringList, after);
    QFETCH(QStringList, answers);
    WindowDriver driver;
    answerThree(driver, before);
    edit(driver, lessonOf(after));
    QCOMPARE(answersOn(driver), answers);
    // Once the notebook is written again, all is as it was, and the edit can still be taken back.
    press(driver, 1);
    edit(driver, lessonOf(after));
    QCOMPARE(answersOn(driver), answers);
    edit(driver, lessonOf(before));
    QCOMPARE(answersOn(driver), (QStringList{"one", "two", "three"}));
    QCOMPARE(driver.text("lessons/exercise1/reworded"), "");
  }

  void anEditShowsWhileTheLessonIsOpen() {
    WindowDriver driver;
    answerThree(driver, {noiseTask, stepTask, edgeTask});
    save(driver, "sheet.md", lessonOf({QString(noiseTask).replace("10", "20"), edgeTask}));
    driver.waitUntil([&] { return answersOn(driver) == QStringList{"one", "three", "two"}; }, 20);
    QVERIFY(driver.text("lessons/exercise1/reworded").contains("noise to 10"));
    QVERIFY(driver.text("lessons/earlierWork").contains("end of the page"));
    QCOMPARE(driver.text("lessons/earlierAnswer/task"), "Which fixed step arrives first?");
    QVERIFY(handedIn(driver).contains("worded: Raise the noise to 10"));

    driver.choose("lessons/earlierAnswer/moveTo", "Exercise 2");
    driver.restart();
    openCourse(driver);
    QCOMPARE(answersOn(driver).size(), 2);
    QCOMPARE(answersOn(driver)[1].simplified(), "three two");
  }

  void answersFollowALessonThatIsRenamed() {
    WindowDriver driver;
    answerThree(driver, {noiseTask, stepTask, edgeTask});
    driver.restart();
    QVERIFY(QFile::rename(driver.path("course/sheet.md"), driver.path("course/2-sheet.md")));
    QVERIFY(QDir().rename(driver.path("course"), driver.path("spring")));
    driver.triggerWithFile("openLessonFolder", driver.path("spring"));
    QCOMPARE(answersOn(driver), (QStringList{"one", "two", "three"}));
  }

  void aPredictionFollowsItsQuestion() {
    const auto asking = [](const QString& question, const QString& right) {
      return lessonOf({stepTask}, "```predict " + question +
                                      "\nwrong: About 5 steps\nright: " + right + "\n```\n");
    };
    WindowDriver driver;
    edit(driver, asking("How long does it take?", "About 45 steps"));
    driver.click("lessons/prediction1/choice2");
    press(driver, 1);
    edit(driver, asking("How long will it take?", "Some 45 steps"));
    QVERIFY(handedIn(driver).contains("Some 45 steps</td>\n<td>right"));
    edit(driver, asking("How long will it take?", "About 90 steps"));
    QVERIFY(driver.text("lessons/earlierPrediction/guess").contains("About 45 steps"));
    QVERIFY(handedIn(driver).contains("choices have since changed"));
    edit(driver, lessonOf({stepTask}));
    QVERIFY(handedIn(driver).contains("About 45 steps"));
  }

  void twoWindowsKeepEachOthersAnswers() {
    WindowDriver first;
    edit(first, lessonOf({noiseTask, stepTask, edgeTask}));
    {
      WindowDriver second(first.path("."));
      second.triggerWithFile("openLessonFolder", first.path("course"));
      second.type("lessons/exercise1/answer", "theirs");
      second.type("lessons/exercise2/answer", "two");
    }
    first.type("lessons/exercise1/answer", "one");
    first.restart();
    openCourse(first);
    QCOMPARE(answersOn(first), (QStringList{"one", "two", "", "theirs"}));
  }

  void aRemovedAttachmentComesBack() {
    WindowDriver driver;
    edit(driver, lessonOf({stepTask}));
    press(driver, 1);
    driver.click("lessons/exercise1/attach");
    const QString page = handedIn(driver);
    driver.click("lessons/exercise1/detach");
    QCOMPARE(driver.text("lessons/exercise1/attached"), "");
    driver.trigger("undo");
    QCOMPARE(handedIn(driver), page);
    driver.trigger("redo");
    QVERIFY(!handedIn(driver).contains("data:image"));
    edit(driver, lessonOf({stepTask}));
    driver.click("lessons/exercise1/bringBack");
    QCOMPARE(handedIn(driver), page);
  }

  void theSampleOfEachVersionOpensWhole_data() {
    QTest::addColumn<int>("version");
    QTest::newRow("1") << 1;
    QTest::newRow("2") << 2;
  }

  void theSampleOfEachVersionOpensWhole() {
    QFETCH(int, version);
    WindowDriver driver;
    const std::filesystem::path file =
        toPath(CourseEntry{{}, driver.path("course/sheet.md")}.notebookPath());
    makeFolder(file.parent_path());
    const std::string name =
        "tests/data/lessons/answers-version-" + std::to_string(version) + ".json";
    writeFile(file, readText(test::sourcePath(name)), true);
    edit(driver, lessonOf({"What happens next?|A button"},
                          "```predict Which?\nright: This\nwrong: That\n```\n"));
    QCOMPARE(answersOn(driver), QStringList{"It was grainy."});
    QCOMPARE(driver.text("lessons/exercise1/attached"), "1 added");
    QVERIFY(driver.text("lessons/exercise1/reworded").endsWith("What happens?"));
    QCOMPARE(driver.find("lessons/exercise1/bringBack")->isVisible(), version == 2);
    QVERIFY(handedIn(driver).contains("This</td>\n<td>right"));
  }
};

PROXLENS_SUITE(AnswersTest)
#include "answers_test.moc"
