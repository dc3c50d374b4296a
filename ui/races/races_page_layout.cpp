// The part of RacesPage that makes its widgets and arranges them.
#include <QApplication>
#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>
#include <QTableWidget>
#include <QToolButton>

#include "core/races/race_summary.h"
#include "core/workflow/study/race.h"
#include "ui/plots/curve_plot.h"
#include "ui/races/matrix_dialog.h"
#include "ui/races/problem_list.h"
#include "ui/races/races_page.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/tuning/method_list.h"
#include "ui/workbench/file_dialogs.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

QSpinBox* makeCounter(const char* name, int most, int value) {
  auto* counter = new QSpinBox;
  counter->setObjectName(name);
  counter->setRange(1, most);
  counter->setValue(value);
  return counter;
}

// A list's heading, with a link that adds to the list.
QToolButton* addHeading(QBoxLayout& column, const QString& heading, QToolButton* link) {
  link->setProperty("link", true);
  auto* row = new QHBoxLayout;
  row->addWidget(plainLabel(heading, LabelRole::heading), 1);
  row->addWidget(link);
  column.addLayout(row);
  return link;
}

}  // namespace

QWidget* RacesPage::buildEntries() {
  problems_ = new ProblemList;
  (methods_ = new MethodList)->setObjectName("raceMethods");
  iterations_ = makeCounter("raceIterations", 1'000'000, raceIterations);
  seeds_ = makeCounter("raceSeeds", 99, 1);
  seeds_->setToolTip(plainToolTip(tr("Draws of the noise in each of the papers' problems.")));
  (quick_ = new QCheckBox(tr("Quick")))->setObjectName("raceQuick");
  quick_->setToolTip(plainToolTip(tr("The papers' problems at a quarter of their size.")));
  quick_->setChecked(true);
  run_ = makePushButton("raceRun", tr("Race"),
                        tr("Race the ticked methods, or stop and keep what is done"));

  auto* entries = new QWidget;
  const auto fit = [entries] {
    entries->setFixedWidth(15 * QFontMetrics(QApplication::font()).height());
  };
  connect(&theme(), &Theme::changed, entries, fit);
  fit();
  auto* column = new QVBoxLayout(entries);
  column->setContentsMargins({});
  const QToolButton* files = addHeading(
      *column, tr("Problems"),
      makeTextButton("addMatrix", tr("Add A and b…"), tr("Read a linear problem from files")));
  column->addWidget(problems_, 2);
  const QToolButton* variant =
      addHeading(*column, tr("Methods"),
                 makeTextButton("addRaceVariant", tr("Add variant…"),
                                tr("The selected method with other settings")));
  column->addWidget(methods_, 3);
  auto* form = new QFormLayout;
  form->addRow(tr("Iterations"), iterations_);
  form->addRow(tr("Seeds"), seeds_);
  form->addRow(quick_, run_);
  column->addLayout(form);

  connect(problems_, &QListWidget::itemChanged, this, &RacesPage::followProblems);
  connect(variant, &QToolButton::clicked, methods_, &MethodList::askForVariant);
  connect(files, &QToolButton::clicked, this, [this] {
    auto* dialog = new MatrixDialog(this);
    connect(dialog, &QDialog::accepted, this,
            [this, dialog] { problems_->add(dialog->problem()); });
    dialog->open();
  });
  return entries;
}

QWidget* RacesPage::buildResults() {
  shown_ = makeComboBox("raceShown", tr("The problem to show"));
  shown_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  quantity_ = makeComboBox("raceQuantity", tr("Quantity plotted"));
  for (const Quantity quantity : {Quantity::gap, Quantity::objective, Quantity::distance,
                                  Quantity::gradientMapping, Quantity::steplength})
    quantity_->addItem(title(quantity), static_cast<int>(quantity));
  work_ = makeComboBox("raceWork", tr("Measure of work"));
  work_->addItems({tr("By iteration"), tr("By applications"), tr("By solver time")});
  target_ =
      makeComboBox("raceTarget", tr("The gap that the profile and the table count the work to"));
  for (int power = 1; power <= 9; ++power)
    target_->addItem(tr("To gap 1e-%1").arg(power), QString("1e-%1").arg(power).toDouble());
  target_->setCurrentIndex(target_->findData(usualTargetGap));
  auto* bar = new QHBoxLayout;
  for (QComboBox* box : {shown_, quantity_, work_, target_}) {
    bar->addWidget(box, box == shown_ ? 1 : 0);
    connect(box, &QComboBox::activated, this, &RacesPage::display);
  }

  (curves_ = new CurvePlot)->setObjectName("raceCurves");
  (profile_ = new CurvePlot)->setObjectName("raceProfile");
  profile_->setToolTip(plainToolTip(
      tr("Dolan and Moré's performance profile: the share of problems and seeds on which a method "
         "reached the gap within τ times the work of the best.")));
  auto* plots = new QHBoxLayout;
  plots->addWidget(curves_, 3);
  plots->addWidget(profile_, 2);
  (table_ = new QTableWidget)->setObjectName("raceTable");
  table_->setAccessibleName(tr("The work to the gap: median [least, greatest] over the seeds"));
  table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table_->setTabKeyNavigation(false);
  table_->setShowGrid(false);
  table_->verticalHeader()->hide();
  table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
  (status_ = plainLabel({}))->setObjectName("raceStatus");
  status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

  auto* buttons = new QHBoxLayout;
  const auto addButton = [&](const char* name, const QString& text, const QString& purpose,
                             auto act) {
    QPushButton* button = makePushButton(name, text, purpose);
    buttons->addWidget(button);
    connect(button, &QPushButton::clicked, this, [this, act] {
      try {
        act();
      } catch (...) {
        workbench_.warn(Cause::study, currentFailure());
      }
    });
    return button;
  };
  addButton("addTrace", tr("Add trace…"), tr("A race that was saved, or a trace in CSV"), [this] {
    const auto path = askOpenPath(this, tr("Add a trace"),
                                  tr("Races and traces (*.proxlens *.csv);;All files (*)"));
    if (!path.empty()) openRaces(workbench_, path);
  });
  addButton("addRuns", tr("Add the picture's runs"),
            tr("Those under Runs, and so those of Compare"), [this] {
              RaceSet runs = pictureRuns();
              if (runs.empty())
                workbench_.inform(tr("No run with a single objective has ended yet"));
              take(std::move(runs), {.replaces = true});
            });
  buttons->addStretch();
  needingRaces_ = {
      addButton("clearRaces", tr("Clear"), tr("Remove every run from this page"),
                [this] {
                  races_.clear();
                  shown_->clear();
                  display();
                }),
      addButton("saveRaceTable", tr("Save table…"), tr("As LaTeX, CSV or Markdown"),
                [this] { save(Saved::table); }),
      addButton("saveRace", tr("Save race…"), tr("Every trace, to open again or as CSV"),
                [this] { save(Saved::traces); })};

  auto* results = new QWidget;
  auto* column = new QVBoxLayout(results);
  column->setContentsMargins({});
  column->addLayout(bar);
  column->addLayout(plots, 5);
  column->addWidget(status_);
  column->addWidget(table_, 2);
  column->addLayout(buttons);
  return results;
}

}  // namespace proxlens::ui
