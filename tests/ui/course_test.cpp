// The built-in course as a whole. The suites weeks_*_test work each lesson.
#include <QDir>
#include <QRegularExpression>
#include <QTest>

#include "core/teaching/method_names.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/classwork/lesson_check.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::ui;

namespace {

// All that a student reads in a lesson, in its order.
QString wordsOf(const Lesson& lesson) {
  std::string words;
  for (const auto& block : lesson.blocks) {
    if (const auto* text = std::get_if<std::string>(&block)) words += *text;
    if (const auto* reveal = std::get_if<LessonReveal>(&block)) words += reveal->text;
    if (const auto* statement = std::get_if<LessonStatement>(&block)) words += statement->text;
    if (const auto* task = std::get_if<LessonTask>(&block)) words += task->text;
    if (const auto* answer = std::get_if<LessonAnswer>(&block)) words += answer->worked;
    if (const auto* prediction = std::get_if<LessonPrediction>(&block)) {
      words += prediction->question;
      for (const std::string& choice : prediction->choices) words += ' ' + choice;
    }
    if (const auto* button = std::get_if<LessonButton>(&block)) {
      words += button->label;
      for (const LessonRun& run : button->runs) words += ' ' + run.name;
    }
    words += ' ';
  }
  return QString::fromStdString(words).simplified();
}

}  // namespace

class CourseTest : public QObject {
  Q_OBJECT

 private slots:
  void itIsATermOfTwelveWeeks() {
    int week = 0;
    for (const CourseEntry& entry : builtInCourse()) {
      const Lesson lesson = entry.read();
      if (lesson.week == week) continue;
      QCOMPARE(lesson.week, ++week);
      QVERIFY2(!lesson.topic.empty(), qPrintable(entry.title));
    }
    QCOMPARE(week, 12);
  }

  void everyLessonStatesAResultAndCanBeMarked() {
    const QRegularExpression derivation(R"(\b(derive|prove|show that)\b)",
                                        QRegularExpression::CaseInsensitiveOption);
    const auto isResult = [](const LessonStatement& one) {
      return one.kind == "theorem" || one.kind == "proposition";
    };
    const auto derives = [&](const LessonTask& task) {
      return QString::fromStdString(task.text).simplified().contains(derivation);
    };
    for (const CourseEntry& entry : builtInCourse()) {
      const Lesson lesson = entry.read();
      const std::string title = lesson.title;
      QVERIFY2(lesson.scene && !lesson.all<LessonPrediction>().empty(), title.c_str());
      QVERIFY2(std::ranges::any_of(lesson.all<LessonStatement>(), isResult), title.c_str());
      QVERIFY2(std::ranges::any_of(lesson.all<LessonTask>(), derives), title.c_str());
      QVERIFY2(!lesson.all<LessonNumber>().empty(), title.c_str());
      for (const LessonAnswer& answer : lesson.all<LessonAnswer>()) QVERIFY(!answer.worked.empty());
    }
  }

  void everyFormulaFigureAndLinkCanBeShown() {
    for (const CourseEntry& entry : builtInCourse())
      QCOMPARE(faultsInTexts(entry, entry.read()).join("; "), "");
  }

  void eachMethodIsSpeltOutAtItsFirstUse() {
    QStringList unexplained;
    for (const CourseEntry& entry : builtInCourse()) {
      const QString words = wordsOf(entry.read());
      for (const auto& [abbreviation, full] : methodAbbreviations()) {
        const QString brief = QString::fromStdString(abbreviation);
        const qsizetype first = words.indexOf(
            QRegularExpression("\\b" + QRegularExpression::escape(brief) + "(?!\\w)"));
        if (first >= 0 && !words.left(first).right(100).contains(QString::fromStdString(full),
                                                                 Qt::CaseInsensitive)) {
          unexplained << entry.title + ": " + brief;
        }
      }
    }
    QCOMPARE(unexplained.join("; "), "");
  }

  // The samples answer every question of the 13 lessons of 0.2.0: each prediction rightly, and the
  // n-th exercise with "Answer n". Those lessons have other numbers now, and their new exercises
  // come last.
  void answersToTheReleasedCourseStandBesideTheirQuestions() {
    const test::WindowDriver driver;
    const QDir samples(fromPath(test::sourcePath("tests/data/lessons/answers-0.2")));
    const QStringList files = samples.entryList({"*.json"});
    QCOMPARE(files.size(), 13);
    QDir().mkpath(classworkFolder() + "/course");
    for (const QString& file : files)
      QVERIFY(QFile::copy(samples.filePath(file), classworkFolder() + "/course/" + file));

    int reopened = 0;
    for (const CourseEntry& entry : builtInCourse()) {
      const Lesson lesson = entry.read();
      const Notebook notebook = entry.readNotebook(lesson);
      const QStringList own = files.filter(QRegularExpression(
          "^\\d+-" + QFileInfo(entry.path).baseName().section('-', 1) + ".json"));
      const Notebook stored = own.isEmpty() ? Notebook() : Notebook::read(samples.filePath(own[0]));
      reopened += static_cast<int>(own.size());
      const NotebookKeys keys(lesson);
      QCOMPARE(std::ssize(notebook.answers), keys.exercises.size());
      for (int index = 0; index < keys.exercises.size(); ++index) {
        QCOMPARE(
            notebook.answers.at(keys.exercises[index]).text,
            index < std::ssize(stored.answers) ? QString("Answer %1").arg(index + 1) : QString());
      }
      QCOMPARE(notebook.guesses.size(), stored.guesses.size());
      const std::vector<LessonPrediction> predictions = lesson.all<LessonPrediction>();
      for (const auto& [question, guess] : notebook.guesses) {
        QVERIFY2(keys.predictions.contains(question), qPrintable(question));
        const LessonPrediction& prediction = predictions[keys.predictions.indexOf(question)];
        QCOMPARE(guess.choice.toStdString(), prediction.choices[prediction.right]);
      }
      QCOMPARE(notebook.pressed.size(), stored.pressed.size());
      for (const QString& label : notebook.pressed)
        QVERIFY2(keys.buttons.contains(label), qPrintable(label));
    }
    QCOMPARE(reopened, 13);
  }
};

PROXLENS_SUITE(CourseTest)
#include "course_test.moc"
