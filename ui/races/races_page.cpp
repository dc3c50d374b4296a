#include "ui/races/races_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>
#include <QStackedWidget>
#include <QTableWidget>
#include <mutex>

#include "core/base/text.h"
#include "core/io/atomic_file.h"
#include "core/races/race_files.h"
#include "core/races/race_text.h"
#include "ui/plots/curve_plot.h"
#include "ui/plots/race_set_views.h"
#include "ui/plots/race_views.h"
#include "ui/races/problem_list.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/tuning/method_list.h"
#include "ui/workbench/file_dialogs.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {

struct RacesPage::Mailbox {
  std::mutex mutex;
  QString status;
  std::stop_source stop;  // Unlike cancelling the work, this keeps what it returns.
};

RacesPage::RacesPage(Workbench& workbench)
    : workbench_(workbench), background_([this](const QString& message) {
        workbench_.warn(Cause::study, message);
        end();
      }) {
  auto* columns = new QHBoxLayout(this);
  columns->addWidget(buildEntries());
  columns->addWidget(buildResults(), 1);
  timer_.setInterval(150);
  connect(&timer_, &QTimer::timeout, this, [this] {
    // Closing the tab only removes this page from its stack, so stop the work here.
    const auto* stack = qobject_cast<QStackedWidget*>(parentWidget());
    if (stack != nullptr && stack->indexOf(this) < 0) mailbox_->stop.request_stop();
    const std::scoped_lock lock(mailbox_->mutex);
    status_->setText(mailbox_->status);
  });
  connect(run_, &QPushButton::clicked, this, [this] {
    if (!mailbox_) return start();
    mailbox_->stop.request_stop();
  });
  connect(&theme(), &Theme::changed, this, &RacesPage::display);
  display();
}

void RacesPage::showEvent(QShowEvent*) {
  followProblems();
}

void RacesPage::followProblems() {
  methods_->setProblems(problems_->offers(), workbench_.session().recipe());
}

void RacesPage::start() {
  Session& session = workbench_.session();
  session.notices().withdraw({Cause::study});
  RaceSchedule schedule{.problems = problems_->sources(quick_->isChecked()),
                        .seeds = seeds_->value()};
  const std::vector<Choice> methods = methods_->ticked();
  if (schedule.problems.empty() || methods.empty())
    return workbench_.warn(Cause::study, tr("Tick the problems and the methods to race."));
  for (const QString& name : racerNames(methods))
    schedule.competitors.push_back({name.toStdString(), methods[schedule.competitors.size()]});
  mailbox_ = std::make_shared<Mailbox>();
  session.studies().began(this, mailbox_->stop);
  run_->setText(tr("Stop"));
  timer_.start();
  const RunSettings settings{.limits = {iterations_->value()}, .stop = mailbox_->stop.get_token()};
  background_.start(
      [this, schedule, settings, mailbox = mailbox_](const std::stop_token& cancelled) {
        const std::stop_callback passOn(cancelled, [&] { mailbox->stop.request_stop(); });
        const auto post = [&](std::string_view stage, double fraction) {
          const std::scoped_lock lock(mailbox->mutex);
          mailbox->status = tr("%1 %. %2").arg(qRound(100 * fraction)).arg(toQString(stage));
        };
        std::vector<std::string> warnings;
        RaceSet raced = raceAll(schedule, settings, post, warnings);
        return [this, raced = std::move(raced), warnings] {
          workbench_.session().notices().add(Cause::study, warnings);
          take(raced, {.replaces = true});
          end();
        };
      });
}

void RacesPage::end() {
  timer_.stop();
  mailbox_.reset();
  workbench_.session().studies().ended(this);
  run_->setText(tr("Race"));
  display();
}

// One problem for each objective.
RaceSet RacesPage::pictureRuns() const {
  RaceSet races;
  std::vector<const Run*> firsts;
  for (const Run& run : workbench_.session().runs().all()) {
    if (!run.result || run.trace.empty() || !hasOneObjective(run.result->recipe)) continue;
    const Recipe& recipe = run.result->recipe;
    const auto index = std::ranges::find_if(firsts,
                                            [&](const Run* first) {
                                              return first->subject.data == run.subject.data &&
                                                     sameObjective(first->result->recipe, recipe);
                                            }) -
                       firsts.begin();
    if (index == std::ssize(firsts)) {
      firsts.push_back(&run);
      races.push_back({freeName(run.subject.document->name.toStdString(), problemNames(races))});
    }
    RacedProblem& problem = races[index];
    if (recipe.precision == Precision::float32) problem.precision = recipe.precision;
    if (run.reference) problem.reference = *run.reference;
    problem.runs.push_back({freeName(run.name.toStdString(), runNames({problem})),
                            recipe.method.toString(), run.trace, run.result->reason});
  }
  return races;
}

void RacesPage::add(RaceSet theirs) {
  RaceSet alike = pictureRuns();
  std::erase_if(alike, [&](const RacedProblem& own) {
    return std::ranges::none_of(theirs,
                                [&](const RacedProblem& other) { return startAlike(own, other); });
  });
  take(std::move(alike), {.replaces = true});
  const auto inView =
      std::ranges::find(races_, shown_->currentText().toStdString(), &RacedProblem::name);
  take(std::move(theirs),
       {inView != races_.end() ? std::optional<std::size_t>(inView - races_.begin())
                               : std::nullopt});
}

void RacesPage::take(RaceSet more, const Joining& how) {
  if (more.empty()) return;
  const QString first = toQString(more[0].name);
  const QString before = shown_->currentText();
  workbench_.session().notices().add(Cause::study, join(races_, std::move(more), how));
  shown_->clear();
  for (const std::string& name : problemNames(races_)) shown_->addItem(toQString(name));
  shown_->setCurrentIndex(
      std::max(shown_->findText(shown_->findText(first) >= 0 ? first : before), 0));
  display();
}

double RacesPage::targetGap() const {
  return target_->currentData().toDouble();
}

void RacesPage::display() {
  for (QPushButton* button : needingRaces_) button->setEnabled(!races_.empty());
  profile_->setVisible(races_.size() > 1);
  table_->setRowCount(0);
  if (races_.empty()) {
    status_->clear();
    return curves_->setChart(
        {.message = tr("Tick problems and methods and press Race, or add a trace from a file.")});
  }
  const std::string name = shown_->currentText().toStdString();
  const int work = work_->currentIndex();
  curves_->setChart(problemChart(
      races_, name,
      {static_cast<Quantity>(quantity_->currentData().toInt()), static_cast<Abscissa>(work)}));
  profile_->setChart(profileChart(races_, static_cast<Work>(work), targetGap()));
  status_->setText(describeMinimum(std::ranges::find(races_, name, &RacedProblem::name)->gaps()));

  const Table table = summaryTable(races_, targetGap());
  QStringList headings;
  for (const std::string& heading : table.front()) headings << toQString(heading);
  table_->setColumnCount(static_cast<int>(headings.size()));
  table_->setHorizontalHeaderLabels(headings);
  table_->setRowCount(static_cast<int>(table.size()) - 1);
  for (int row = 0; row < table_->rowCount(); ++row) {
    for (int column = 0; column < table_->columnCount(); ++column)
      table_->setItem(row, column, new QTableWidgetItem(toQString(table[row + 1][column])));
  }
  table_->resizeColumnsToContents();
}

void RacesPage::save(Saved what) {
  const auto [filters, name] =
      what == Saved::table
          ? std::pair{tr("LaTeX (*.tex);;CSV (*.csv);;Markdown (*.md)"), "race-table.tex"}
          : std::pair{tr("Race (*.proxlens);;Traces (*.csv)"), "race.proxlens"};
  const std::filesystem::path path = askSavePath(this, tr("Save"), filters, name);
  if (path.empty()) return;
  const std::string suffix = lowerCase(path.extension().string());
  const std::string text = what == Saved::table ? summaryText(races_, targetGap(),
                                                              suffix == ".csv"  ? "csv"
                                                              : suffix == ".md" ? "markdown"
                                                                                : "latex")
                           : suffix == ".csv"   ? traceCsv(races_)
                                                : toJson(races_);
  workbench_.session().notices().withdraw({Cause::saving});
  if (workbench_.session().saves().now([&] { writeFile(path, text, true); }))
    workbench_.inform(tr("Saved %1").arg(fromPath(path.filename())));
}

void openRaces(Workbench& workbench, const std::filesystem::path& path) {
  RaceSet races = readRaces(path);
  static_cast<RacesPage*>(workbench.showPage("races"))->add(std::move(races));
}

void installRaces(Workbench& workbench) {
  workbench.addPage({.id = "races",
                     .title = RacesPage::tr("Races"),
                     .make = [&workbench] { return new RacesPage(workbench); },
                     .keepsForms = false});
  workbench.addAction(
      Menu::run,
      {.id = "raceOnProblems",
       .text = RacesPage::tr("Race on pro&blems"),
       .help = RacesPage::tr("Race methods on the papers' problems or on your own A and b")},
      [&workbench] { workbench.showPage("races"); });
}

}  // namespace proxlens::ui
