#include "tests/ui/support/student.h"

#include <QLabel>
#include <QRegularExpression>
#include <QTextDocumentFragment>
#include <QTreeWidget>
#include <cmath>
#include <numeric>

#include "ui/teaching/landscape_view.h"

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

}  // namespace

Student::Student(const QString& lesson) {
  driver.trigger("showLessons");
  driver.choose("lessons/titles", lesson);
  QString page;
  for (const QLabel* label : driver.find("lessons")->findChildren<QLabel*>("text")) {
    page += QTextDocumentFragment::fromHtml(label->text()).toPlainText() + '\n';
  }
  require(page.section('\n', 0, 0).endsWith('?'), "The lesson does not open with a question");
  require(page.contains("Try: ") && page.contains("On your own"), "There is nothing to try");
  unchecked_ = page.split('\n').filter(QRegularExpression("^Notice")).join('\n');
  notices_ = unchecked_;
}

void Student::pressNext(const QString& warning) {
  driver.click(QStringLiteral("lessons/button%1").arg(++pressed_));
  driver.waitUntilIdle();
  require(warning.isEmpty() ? driver.warning().isEmpty() : driver.warning().contains(warning),
          "The warning bar says: " + driver.warning());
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
  const QString next = QStringLiteral("button%1").arg(pressed_ + 1);
  if (driver.find("lessons")->findChild<QWidget*>(next) != nullptr) all << next + " is unpressed";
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
  double least = HUGE_VAL;
  for (const ui::Run& one : driver.session().runs().all()) {
    least = std::min(least, std::ranges::min(column(one.name, &Record::objective)));
  }
  return least;
}

double Student::gap(const QString& name, int iteration) {
  return run(name).trace.at(iteration).record.objective / leastObjective() - 1;
}

double Student::reaches(const QString& name, double target) {
  for (const TraceRow& row : run(name).trace) {
    if (row.record.objective <= target) return row.record.iteration;
  }
  return HUGE_VAL;
}

const Walk& Student::walk(int row) {
  return driver.find<ui::LandscapeView>("map")->trails().at(row).walk;
}

QString Student::outcome(int row) {
  return driver.find<QTreeWidget>("landscape/methods")->topLevelItem(row)->text(1);
}

}  // namespace proxlens::test
