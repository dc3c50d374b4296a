#include "tests/ui/support/student.h"

#include <QLabel>
#include <QRegularExpression>
#include <QTest>
#include <QTextDocumentFragment>
#include <QTreeWidget>
#include <cmath>
#include <numeric>

#include "ui/classwork/course.h"
#include "ui/teaching/landscape/landscape_view.h"

namespace proxlens::test {
namespace {

// `said` is a number of the lesson, and `before` the text that leads up to it.
bool agrees(const QString& before, const QString& said, double measured) {
  const double number = said.toDouble();
  if (before.endsWith("about ")) return std::abs(measured / number - 1) <= 0.2;
  if (before.endsWith("more than ")) return measured > number;
  if (before.endsWith("fewer than ") || before.endsWith("below ")) return measured < number;
  const double lastDigit = std::pow(0.1, said.section('.', 1).size());
  return std::abs(measured - number) <= 0.9 * lastDigit;
}

// The buttons above that exercise, from 1; all of them where there is no such exercise.
int buttonsAbove(const Lesson& lesson, int exercise) {
  int buttons = 0;
  for (const auto& block : lesson.blocks) {
    if (std::holds_alternative<LessonTask>(block) && --exercise == 0) break;
    if (std::holds_alternative<LessonButton>(block)) ++buttons;
  }
  return buttons;
}

}  // namespace

void waitForLesson(WindowDriver& driver) {
  driver.waitUntilIdle();
  driver.waitUntil([&] { return !driver.session().studies().running(); });
  driver.waitUntilIdle();
}

Student::Student(const QString& lesson, Part part)
    : part_(part), lesson_(ui::CourseEntry{{}, ":/lessons/" + lesson + ".md", true}.read()) {
  driver.trigger("showLessons");
  driver.choose("lessons/titles", lesson);
  if (part == Part::exercises) driver.trigger("showWorkedAnswers");
  const char* name = part == Part::text ? "text" : "worked";
  for (const QLabel* label : driver.find("lessons")->findChildren<QLabel*>(name)) {
    for (const QString& line :
         QTextDocumentFragment::fromHtml(label->text()).toPlainText().split('\n')) {
      const bool notice = line.startsWith("Notice");
      require(!notice || !label->isVisible(), "It gives the answer away: " + line);
      notices_ += line + '\n';
      unchecked_ += (notice || part == Part::exercises ? line : QString(line.size(), '_')) + '\n';
    }
  }
  if (part == Part::exercises) return;
  require(notices_.section('\n', 0, 0).endsWith('?'), "The lesson does not open with a question");
  require(notices_.contains("Try: ") && notices_.contains("On your own"),
          "There is nothing to try");
}

void Student::pressNext(const QString& warning) {
  int count = 0;
  for (const LessonPrediction& prediction : lesson_.all<LessonPrediction>()) {
    ++count;
    if (prediction.button != pressed_) continue;
    driver.click(
        QStringLiteral("lessons/prediction%1/choice%2").arg(count).arg(prediction.right + 1));
  }
  driver.click(QStringLiteral("lessons/button%1").arg(++pressed_));
  driver.waitUntilIdle();
  require(warning.isEmpty() ? driver.warning().isEmpty() : driver.warning().contains(warning),
          "The warning bar says: " + driver.warning());
  count = 0;
  for (const LessonReveal& reveal : lesson_.all<LessonReveal>()) {
    const QString name = QStringLiteral("lessons/reveal%1/text").arg(++count);
    if (reveal.button + 1 == pressed_) require(driver.find(name)->isVisible(), name + " is hidden");
  }
}

void Student::pressAgain() {
  driver.click(QStringLiteral("lessons/button%1").arg(pressed_));
  driver.waitUntilIdle();
}

void Student::beginExercise() {
  pressed_ = buttonsAbove(lesson_, ++exercises_);
  pressNext();
}

void Student::set(const QString& label, const QString& value) {
  const std::vector<LessonSlider> sliders = lesson_.all<LessonSlider>();
  const auto slider = std::ranges::find_if(sliders, [&](const LessonSlider& one) {
    return one.button + 1 == pressed_ && one.label == label.toStdString();
  });
  require(slider != sliders.end(), "The button has no slider " + label);
  const QString name = QStringLiteral("lessons/slider%1").arg(slider - sliders.begin() + 1);
  if (slider->words.empty()) {
    driver.type(name + "/number", value);
  } else {
    driver.choose(name + "/words", value);
  }
  waitForLesson(driver);
  require(driver.text(name + "/error").isEmpty(), driver.text(name + "/error"));
  require(driver.warning().isEmpty(), "The warning bar says: " + driver.warning());
}

std::vector<double> Student::psnrsOver(const QString& label, const std::vector<double>& values,
                                       const QString& name) {
  std::vector<double> psnrs;
  for (const double value : values) {
    set(label, value);
    psnrs.push_back(psnr(name));
  }
  return psnrs;
}

void Student::selectRun(const QString& name) {
  auto* list = driver.find<QTreeView>("runList");
  require(list->isVisible(), "The runs are hidden");
  const auto row = static_cast<int>(&run(name) - driver.session().runs().all().data());
  QTest::mouseClick(list->viewport(), Qt::LeftButton, {},
                    list->visualRect(list->model()->index(row, 0)).center());
  require(driver.session().runs().selected() == &run(name), name + " cannot be selected");
}

void Student::stepOn(int count) {
  for (int index = 0; index < count; ++index) {
    driver.click("inside-the-step/next");
    driver.waitUntilIdle();
  }
}

void Student::reads(const QString& words, const std::vector<double>& measured) {
  const QRegularExpression pattern(
      QRegularExpression::escape(words).replace("\\#", "([0-9]+(?:\\.[0-9]+)?)"));
  const QRegularExpressionMatch match = pattern.match(notices_);
  require(match.hasMatch(), "The lesson does not say: " + words);
  require(match.lastCapturedIndex() == std::ssize(measured), "A number is missing: " + words);
  for (int index = 1; index <= match.lastCapturedIndex(); ++index) {
    const QString said = match.captured(index);
    const double value = measured[index - 1];
    if (!agrees(notices_.left(match.capturedStart(index)), said, value)) {
      faults_ << QStringLiteral("\"%1\": %2 is %3").arg(words, said).arg(value);
    }
  }
  unchecked_.replace(match.capturedStart(), match.capturedLength(),
                     QString(match.capturedLength(), '_'));
}

void Student::sees(const QString& words, bool holds) {
  reads(words, {});
  if (!holds) faults_ << QStringLiteral("\"%1\" is not so").arg(words);
}

QString Student::faults() {
  QStringList all = faults_;
  for (const auto& match : QRegularExpression("(?<![\\wℓ])[0-9].{0,20}").globalMatch(unchecked_)) {
    all << "unchecked: " + match.captured();
  }
  if (part_ == Part::text && pressed_ < buttonsAbove(lesson_, 1)) all << "a button is unpressed";
  if (part_ == Part::exercises && exercises_ < std::ssize(lesson_.all<LessonTask>())) {
    all << "an exercise is not done";
  }
  if (!all.isEmpty()) qWarning("%s", qPrintable(all.join('\n')));
  return all.join("; ");
}

const ui::Run& Student::run(const QString& name) {
  const std::vector<ui::Run>& runs = driver.session().runs().all();
  const auto found = std::ranges::find(runs, name, &ui::Run::name);
  require(found != runs.end() && found->result, "There is no finished run " + name);
  return *found;
}

int Student::rises(const QString& name) {
  const std::vector<double> values = column(name, &Record::objective);
  return std::inner_product(values.begin() + 1, values.end(), values.begin(), 0, std::plus(),
                            std::greater());
}

double Student::leastObjective() {
  const ui::Session& session = driver.session();
  const GapScale gaps = session.references().gapsOf(*session.runs().selected());
  require(gaps.fromReference(), "F* is not from a long run");
  return gaps.minimum();
}

double Student::gap(const QString& name, int iteration) {
  const GapScale gaps = driver.session().references().gapsOf(run(name));
  const double gap = gaps.of(run(name).trace.at(iteration));
  require(gaps.fromReference() && !std::isnan(gap),
          QStringLiteral("The gap of %1 is not drawn at iteration %2").arg(name).arg(iteration));
  return gap;
}

double Student::reaches(const QString& name, double target) {
  for (const TraceRow& row : run(name).trace) {
    if (row.record.objective <= target) return row.record.iteration;
  }
  return HUGE_VAL;
}

double Student::blursToReach(const QString& name, double target) {
  const double iteration = reaches(name, target);
  if (std::isinf(iteration)) return iteration;
  return static_cast<double>(run(name).trace.at(std::lround(iteration)).record.blurApplications);
}

const Walk& Student::walk(int row) {
  return driver.find<ui::LandscapeView>("map")->trails().at(row).walk;
}

QString Student::outcome(int row) {
  return driver.find<QTreeWidget>("landscape/methods")->topLevelItem(row)->text(1);
}

}  // namespace proxlens::test
