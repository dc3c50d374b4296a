#pragma once

#include <numeric>

#include "core/teaching/lesson.h"
#include "core/teaching/walk.h"
#include "tests/ui/support/window_driver.h"
#include "ui/plots/chart.h"

namespace proxlens::test {

// Goes through a lesson as a student would, and holds its words against what the window computes.
class Student {
 public:
  // What is held against the window: the paragraphs that begin with Notice, or the worked answers.
  enum class Part { text, exercises };

  explicit Student(const QString& lesson, Part part = Part::text);

  // Makes any prediction first. The warning bar must then hold these words, or with none stay
  // hidden.
  void pressNext(const QString& warning = {});
  void pressAgain();
  void stepOn(int count);
  // Goes on to the next exercise, and presses its first button if it has one.
  void beginExercise();
  // Types these into the exercise's fields for numbers. Marking must accept each.
  void answers(const std::vector<double>& numbers);
  // Types into the slider with this label, of the last button, or picks from its list.
  void set(const QString& label, const QString& value);
  void set(const QString& label, double value) { set(label, QString::number(value)); }
  // The run's PSNR with that slider at each of the values.
  std::vector<double> psnrsOver(const QString& label, const std::vector<double>& values,
                                const QString& name);
  void selectRun(const QString& name);

  // The words are without Markdown's marks. Numbers in formulas belong to derivations, which
  // `answers` checks. Each # in the words stands for a number, which must be the measured one to
  // its last digit. Rounding differs between processors, and long steps magnify that, so such a
  // number follows "about", which allows a fifth. It may also follow a word that makes it a bound.
  void reads(const QString& words, const std::vector<double>& measured);
  void sees(const QString& words, bool holds);
  // What is untrue, each number that nothing checked, and any button that was never pressed.
  QString faults();

  // The runs, by name.

  const ui::Run& run(const QString& name);
  const TraceRow& end(const QString& name) { return run(name).trace.back(); }
  double psnr(const QString& name) { return end(name).psnr; }
  double objective(const QString& name) { return end(name).record.objective; }
  double blurredPsnr() { return driver.session().runs().all().front().trace.front().psnr; }
  // From iteration 1.
  std::vector<double> column(const QString& name, auto Record::*field) {
    std::vector<double> values;
    for (const TraceRow& row : run(name).trace) values.push_back(row.record.*field);
    values.erase(values.begin());
    return values;
  }
  double total(const QString& name, int Record::*field) {
    const std::vector<double> values = column(name, field);
    return std::accumulate(values.begin(), values.end(), 0.0);
  }
  int rises(const QString& name);                  // Of the objective.
  double leastObjective();                         // F* of the selected run.
  double gap(const QString& name, int iteration);  // As it is drawn.
  // The first iteration at or below this objective.
  double reaches(const QString& name, double target);
  // The blurs that it has spent by then.
  double blursToReach(const QString& name, double target);
  const ui::StepSnapshot& step() { return *driver.session().view().stepSnapshot(); }

  // The plots.

  const ui::Chart& upperChart();
  const ui::Chart& landscapeChart();
  const ui::Chart& filterChart(const QString& name);  // "picard" or "factors", once it is drawn.
  double constant(const QString& symbol);  // "L" or "μ", as it stands beside the bound in view.

  // The methods on the landscape, by row.

  const Landscape& landscape();
  const Walk& walk(int row);
  QString outcome(int row);
  double arrival(int row) { return outcome(row).remove("> ").toDouble(); }

  WindowDriver driver;

 private:
  Part part_;
  Lesson lesson_;
  QString notices_;
  QString unchecked_;  // The same, with what has been checked blanked out.
  QStringList faults_;
  int pressed_ = 0;
  int exercises_ = 0;
  int numbers_ = 0;  // Those that have been answered.
};

// The built-in lessons of these weeks for which a suite lacks lessonN() or exercisesN().
QString lessonsWithoutTests(const QMetaObject& suite, int firstWeek, int lastWeek);

// Until the runs that follow a lesson's slider have changed, too.
void waitForLesson(WindowDriver& driver);

}  // namespace proxlens::test
