#include "ui/experiments/experiment_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QStackedWidget>
#include <mutex>

#include "core/experiments/problems/test_images.h"
#include "core/experiments/report_files.h"
#include "ui/experiments/experiment_form.h"
#include "ui/experiments/race_view.h"
#include "ui/plots/figure_chart.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/workbench/file_dialogs.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

constexpr int progressSteps = 1000;

}  // namespace

// Between one run and the window. The worker copies its report only when the last copy was taken.
struct ExperimentPage::Mailbox {
  std::mutex mutex;
  std::optional<ExperimentReport> report;
  std::string stage;
  double fraction = 0;
  std::stop_source stop;  // Unlike cancelling the work, this keeps what it returns.
};

ExperimentPage::ExperimentPage(Workbench& workbench)
    : workbench_(workbench),
      experiment_(makeComboBox("experimentChoice", tr("The experiment to run"))),
      problem_(makeComboBox("experimentProblem", tr("The test problem to show"))),
      quick_(new QCheckBox(tr("Quick"))),
      run_(makePushButton("experimentRun", tr("Run"),
                          tr("Run the experiment again, or stop it and keep what it has"))),
      adjust_(makePushButton("experimentAdjust", tr("Parameters"),
                             tr("Show the experiment's parameters, to change them"))),
      images_(makePushButton(
          "experimentImages", tr("Original images…"),
          tr("Choose a folder with the papers' own images, to use in place of the stand-ins"))),
      save_(makePushButton("experimentSave", tr("Save results…"),
                           tr("Write the table, traces, plots and pictures to a folder"))),
      summary_(plainLabel({}, LabelRole::muted)),
      stage_(plainLabel({}, LabelRole::muted)),
      progress_(new QProgressBar),
      view_(new RaceView),
      form_(new ExperimentForm),
      background_([this](const QString& message) {
        workbench_.warn(Cause::study, message);
        end();
      }) {
  for (const Experiment& experiment : experiments()) {
    experiment_->addItem(toQString(experiment.title));
  }
  arrange();
  connect(experiment_, &QComboBox::activated, this, [this](int index) { start(index); });
  connect(quick_, &QCheckBox::clicked, this, [this] { start(experiment_->currentIndex()); });
  connect(run_, &QPushButton::clicked, this,
          [this] { mailbox_ ? stop() : start(experiment_->currentIndex()); });
  connect(problem_, &QComboBox::activated, this, [this](int index) {
    following_ = index == problem_->count() - 1;
    showReport();
  });
  connect(adjust_, &QPushButton::toggled, form_, &QWidget::setVisible);
  connect(form_, &ExperimentForm::applied, this, [this] { start(experiment_->currentIndex()); });
  connect(images_, &QPushButton::clicked, this, [this] { chooseImages(); });
  connect(save_, &QPushButton::clicked, this, [this] { save(); });
  timer_.setInterval(150);
  connect(&timer_, &QTimer::timeout, this, [this] { collect(); });
}

void ExperimentPage::arrange() {
  quick_->setObjectName("experimentQuick");
  quick_->setToolTip(plainToolTip(tr("Small problems and few iterations: a few seconds")));
  adjust_->setCheckable(true);
  form_->setObjectName("experimentForm");
  experiment_->setMaxVisibleItems(experiment_->count());
  problem_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  progress_->setRange(0, progressSteps);
  progress_->setTextVisible(false);
  progress_->setFixedWidth(180);
  stage_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

  auto* controls = new QHBoxLayout;
  controls->addWidget(experiment_);
  controls->addWidget(quick_);
  controls->addWidget(run_);
  controls->addWidget(adjust_);
  controls->addStretch();
  controls->addWidget(images_);
  controls->addWidget(save_);
  auto* status = new QHBoxLayout;
  status->addWidget(plainLabel(tr("Problem")));
  status->addWidget(problem_);
  status->addWidget(stage_, 1);
  status->addWidget(progress_);
  auto* layout = new QVBoxLayout(this);
  layout->addLayout(controls);
  layout->addWidget(summary_);
  layout->addLayout(status);
  auto* results = new QHBoxLayout;
  results->addWidget(view_, 1);
  results->addWidget(form_);
  layout->addLayout(results, 1);
  form_->hide();
}

void ExperimentPage::start(int index) {
  const Experiment& experiment = experiments().at(index);
  experiment_->setCurrentIndex(index);
  summary_->setText(toQString(experiment.summary + " " + experiment.source));
  form_->setExperiment(experimentCatalogue().at(experiment.name));
  report_ = {};
  following_ = true;
  problem_->clear();
  run_->setText(tr("Stop"));
  save_->setEnabled(false);
  stage_->clear();
  progress_->reset();
  progress_->show();
  mailbox_ = std::make_shared<Mailbox>();
  workbench_.session().notices().withdraw({Cause::study});
  workbench_.session().studies().began(this, mailbox_->stop);
  showReport();
  timer_.start();

  const ExperimentSettings settings{.quick = quick_->isChecked(),
                                    .images = imageFolder_,
                                    .seed = form_->seed(),
                                    .parameters = form_->parameters()};
  background_.start([this, &experiment, settings,
                     mailbox = mailbox_](const std::stop_token& cancelled) -> Background::Finish {
    const std::stop_callback passOn(cancelled, [&] { mailbox->stop.request_stop(); });
    const auto post = [&](const ExperimentReport& soFar, std::string_view stage, double fraction) {
      const std::scoped_lock lock(mailbox->mutex);
      if (mailbox->report) return;
      mailbox->report = soFar;
      mailbox->stage = stage;
      mailbox->fraction = fraction;
    };
    return [this, report = runExperiment(experiment, settings, post, mailbox->stop.get_token())] {
      report_ = report;
      end();
    };
  });
}

void ExperimentPage::stop() {
  mailbox_->stop.request_stop();
}

void ExperimentPage::collect() {
  // Closing the tab only removes this page from its stack, so stop the work here.
  const auto* stack = qobject_cast<QStackedWidget*>(parentWidget());
  if (stack != nullptr && stack->indexOf(this) < 0) stop();
  {
    const std::scoped_lock lock(mailbox_->mutex);
    if (!mailbox_->report) return;
    report_ = *std::exchange(mailbox_->report, std::nullopt);
    stage_->setText(toQString(mailbox_->stage));
    progress_->setValue(qRound(progressSteps * mailbox_->fraction));
  }
  showReport();
}

void ExperimentPage::end() {
  timer_.stop();
  mailbox_.reset();
  workbench_.session().studies().ended(this);
  run_->setText(tr("Run"));
  save_->setEnabled(!report_.races.empty());
  // The first note says whether the figures compare with the paper's.
  const QString caveat = report_.notes.empty() ? QString() : toQString(report_.notes.front());
  stage_->setText(report_.stopped ? tr("Stopped") : caveat);
  progress_->hide();
  showReport();
}

void ExperimentPage::showReport() {
  for (int i = problem_->count(); i < std::ssize(report_.races); ++i) {
    // The last problem's results stay in sight until the next has a curve.
    if (i > 0 && report_.races[i].runs.empty()) break;
    problem_->addItem(toQString(report_.races[i].name));
    if (following_) problem_->setCurrentIndex(i);
  }
  if (report_.races.empty()) {
    view_->setRace({}, {}, mailbox_ ? tr("Making the problem…") : tr("Nothing has run"));
    return;
  }
  view_->setRace(report_.races.at(problem_->currentIndex()), report_.notes,
                 mailbox_ ? tr("A long run is finding the optimum…") : tr("No method has run"));
}

void ExperimentPage::chooseImages() {
  const std::filesystem::path folder = askFolder(this, tr("Folder with the papers' images"));
  if (folder.empty()) return;
  try {
    checkImageFolder(folder);
    imageFolder_ = folder;
    start(experiment_->currentIndex());
  } catch (...) {
    workbench_.warn(Cause::study, currentFailure());
  }
}

void ExperimentPage::save() {
  const std::filesystem::path parent = askFolder(this, tr("Save the results in"));
  if (parent.empty()) return;
  workbench_.session().notices().withdraw({Cause::saving});
  workbench_.session().saves().now([&] {
    // A new folder each time, so earlier results are never replaced.
    std::filesystem::path folder = parent / report_.experiment;
    for (int copy = 2; std::filesystem::exists(folder); ++copy) {
      folder = parent / (report_.experiment + "-" + std::to_string(copy));
    }
    prepareReportFolder(folder, report_.experiment, false);
    const std::size_t count =
        writeReport(report_, folder, false,
                    figureRenderer({}, {FigureFormat::png, FigureFormat::pdf}))
            .size();
    workbench_.inform(tr("Wrote %1 files to %2").arg(count).arg(fromPath(folder)));
  });
}

void installExperiments(Workbench& workbench) {
  workbench.addPage({.id = "experiments",
                     .title = ExperimentPage::tr("Experiments"),
                     .make = [&workbench] { return new ExperimentPage(workbench); },
                     .keepsForms = false});
  QMenu* menu =
      workbench.menu(Menu::learn)->addMenu(ExperimentPage::tr("The papers' &experiments"));
  const auto paperOf = [](const Experiment& one) { return one.name.substr(0, one.name.find('-')); };
  for (int index = 0; index < std::ssize(experiments()); ++index) {
    const Experiment& experiment = experiments()[index];
    if (index > 0 && paperOf(experiments()[index - 1]) != paperOf(experiment)) menu->addSeparator();
    QAction* action = menu->addAction(toQString(experiment.title));
    action->setObjectName(toQString("experiment-" + experiment.name));
    action->setStatusTip(toQString(experiment.source));
    QObject::connect(action, &QAction::triggered, menu, [&workbench, index] {
      static_cast<ExperimentPage*>(workbench.showPage("experiments"))->start(index);
    });
  }
}

}  // namespace proxlens::ui
