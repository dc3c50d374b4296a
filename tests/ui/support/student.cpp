#include "tests/ui/support/student.h"

#include <QFileInfo>
#include <QLineEdit>
#include <QRegularExpression>
#include <QTest>
#include <QTreeWidget>
#include <cmath>
#include <numeric>

#include "core/teaching/lesson_measure.h"
#include "ui/classwork/course.h"
#include "ui/plots/curve_plot.h"
#include "ui/teaching/filters/singular_values_page.h"
#include "ui/teaching/landscape/landscape_page.h"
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

// On one line, without emphasis, and with each link as its text.
QString plainWords(const std::string& markdown) {
  static const QRegularExpression link(R"(\[([^]]*)\]\([^)]*\))");
  return QString::fromStdString(markdown).simplified().remove('*').replace(link, "\\1") + '\n';
}

void blankOut(QString& text, const QRegularExpressionMatch& match) {
  text.replace(match.capturedStart(), match.capturedLength(), QString(match.capturedLength(), '_'));
}

// Such blocks above that exercise, from 1; all of them where there is no such exercise.
template <class Block>
int countAbove(const Lesson& lesson, int exercise) {
  int count = 0;
  for (const auto& block : lesson.blocks) {
    if (std::holds_alternative<LessonTask>(block) && --exercise == 0) break;
    if (std::holds_alternative<Block>(block)) ++count;
  }
  return count;
}

}  // namespace

void waitForLesson(WindowDriver& driver) {
  driver.waitUntilIdle();
  driver.waitUntil([&] { return !driver.session().studies().running(); });
  driver.waitUntilIdle();
}

QString lessonsWithoutTests(const QMetaObject& suite, int firstWeek, int lastWeek) {
  QStringList missing;
  for (const ui::CourseEntry& entry : ui::builtInCourse()) {
    const int week = entry.read().week;
    for (const QString kind : {"lesson", "exercises"}) {
      const QString slot = kind + QFileInfo(entry.path).baseName().section('-', 0, 0) + "()";
      if (week >= firstWeek && week <= lastWeek && suite.indexOfSlot(qPrintable(slot)) < 0)
        missing << slot;
    }
  }
  return missing.join(' ');
}

Student::Student(const QString& lesson, Part part)
    : part_(part), lesson_(ui::CourseEntry{{}, ":/lessons/" + lesson + ".md", true}.read()) {
  driver.trigger("showLessons");
  driver.choose("lessons/titles", lesson);
  driver.waitUntilIdle();
  if (part == Part::exercises) {
    for (const LessonAnswer& answer : lesson_.all<LessonAnswer>())
      notices_ += plainWords(answer.worked);
  } else {
    int count = 0;
    for (const LessonReveal& reveal : lesson_.all<LessonReveal>()) {
      require(!driver.find(QStringLiteral("lessons/reveal%1/text").arg(++count))->isVisible(),
              "A reveal gives its answer away");
      notices_ += plainWords(reveal.text);
    }
    require(plainWords(lesson_.all<std::string>().at(0)).contains('?'),
            "The lesson does not open with a question");
  }
  unchecked_ = notices_;
  for (const auto& match :
       QRegularExpression(R"(\$\$.*?\$\$|\$.*?\$|Method \d|`.*?`)").globalMatch(notices_))
    blankOut(unchecked_, match);
  // The text around the reveals may be quoted too, but has no measured numbers.
  for (const std::string& text : lesson_.all<std::string>()) notices_ += plainWords(text);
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
  pressed_ = countAbove<LessonButton>(lesson_, ++exercises_);
  if (pressed_ < countAbove<LessonButton>(lesson_, exercises_ + 1)) pressNext();
}

void Student::answers(const std::vector<double>& numbers) {
  const int first = countAbove<LessonNumber>(lesson_, exercises_);
  require(first + std::ssize(numbers) == countAbove<LessonNumber>(lesson_, exercises_ + 1),
          "The exercise asks for another count of numbers");
  for (int index = 0; index < std::ssize(numbers); ++index, ++numbers_) {
    const LessonNumber number = lesson_.all<LessonNumber>().at(first + index);
    const QString field =
        QStringLiteral("lessons/exercise%1/number%2/value").arg(exercises_).arg(index + 1);
    driver.type(field, QString::number(numbers[index]));
    const double typed =
        readTypedNumber(driver.find<QLineEdit>(field)->text().toStdString(), number.unit);
    const double right = rightNumber(lesson_, number, 1);
    if (!number.accepts(typed, right))
      faults_ << QStringLiteral("%1 is %2, not %3").arg(number.label.c_str()).arg(typed).arg(right);
  }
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
  blankOut(unchecked_, match);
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
  if (part_ == Part::text && pressed_ < countAbove<LessonButton>(lesson_, 1))
    all << "a button is unpressed";
  if (part_ == Part::exercises && exercises_ < std::ssize(lesson_.all<LessonTask>())) {
    all << "an exercise is not done";
  }
  if (part_ == Part::exercises && numbers_ < std::ssize(lesson_.all<LessonNumber>()))
    all << "a number is not answered";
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

const ui::Chart& Student::upperChart() {
  return driver.workbench().plots()[0]->chart();
}

const ui::Chart& Student::landscapeChart() {
  return driver.find<ui::CurvePlot>("landscape/objectives")->chart();
}

const ui::Chart& Student::filterChart(const QString& name) {
  const auto* page = static_cast<ui::SingularValuesPage*>(driver.find("singular-values"));
  require(page->isVisible(), "The singular values are hidden");
  driver.waitUntil([page] { return !page->busy(); });
  return driver.find<ui::CurvePlot>(name)->chart();
}

double Student::constant(const QString& symbol) {
  const bool beside = driver.find("upperPlot")->isVisible();
  const QString text = driver.text(beside ? "upperPlot/theorem" : "landscape/theorem");
  return text.section(symbol + " = ", 1).section(',', 0, 0).toDouble();
}

const Landscape& Student::landscape() {
  return driver.find<ui::LandscapePage>("landscape")->landscape();
}

const Walk& Student::walk(int row) {
  return driver.find<ui::LandscapeView>("map")->trails().at(row).walk;
}

QString Student::outcome(int row) {
  return driver.find<QTreeWidget>("landscape/methods")->topLevelItem(row)->text(1);
}

}  // namespace proxlens::test
