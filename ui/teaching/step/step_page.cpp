#include "ui/teaching/step/step_page.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QTabWidget>
#include <algorithm>

#include "core/solvers/catalogue.h"
#include "core/teaching/method_names.h"
#include "ui/panels/formula.h"
#include "ui/plots/curve_plot.h"
#include "ui/plots/trace_chart.h"
#include "ui/session/session.h"
#include "ui/teaching/step/search_chart.h"
#include "ui/teaching/step/step_pictures.h"
#include "ui/teaching/step/trial_table.h"
#include "ui/teaching/widgets/code_box.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

std::optional<std::pair<double, double>> rangeOf(const Array<float>& values) {
  if (values.empty()) return std::nullopt;
  const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
  return std::pair<double, double>{*least, *greatest};
}

}  // namespace

StepPage::StepPage(Session& session, QWidget* parent)
    : QWidget(parent),
      session_(session),
      objective_(new FormulaLabel("objective")),
      code_(new CodeBox(false)),
      verdict_(plainLabel({}, LabelRole::muted)),
      trials_(new TrialTable),
      history_(new CurvePlot),
      search_(new CurvePlot),
      pictures_(new StepPictures),
      views_(new QTabWidget) {
  history_->setObjectName("history");
  history_->setAccessibleName(tr("The steps so far"));
  history_->setMinimumHeight(130);
  history_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  verdict_->setObjectName("verdict");
  auto* text = new QWidget;
  auto* column = new QVBoxLayout(text);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(objective_);
  column->addWidget(code_);
  column->addWidget(history_, 1);
  column->addStretch();
  auto* scroller = new QScrollArea;
  scroller->setWidget(text);
  scroller->setWidgetResizable(true);
  scroller->setFrameShape(QFrame::NoFrame);
  scroller->setFocusPolicy(Qt::NoFocus);

  auto* left = new QVBoxLayout;
  left->addLayout(makeHeader());
  left->addWidget(scroller, 1);
  search_->setObjectName("search");
  search_->setAccessibleName(tr("The line search"));
  views_->setObjectName("views");
  views_->setDocumentMode(true);
  views_->addTab(search_, tr("Line search"));
  views_->addTab(pictures_, tr("Arrays"));
  auto* right = new QVBoxLayout;
  right->setSpacing(4);
  right->addWidget(views_, 1);
  right->addWidget(verdict_);
  right->addWidget(trials_);
  auto* layout = new QHBoxLayout(this);
  layout->setSpacing(12);
  layout->addLayout(left, 1);
  layout->addLayout(right, 1);
  left->setSpacing(6);

  connect(&session, &Session::stepSnapshotChanged, this, &StepPage::refresh);
  connect(&session, &Session::runsChanged, this, &StepPage::refresh);
  connect(&session, &Session::stateChanged, this, &StepPage::refresh);
  connect(&theme(), &Theme::changed, this, &StepPage::refresh);
}

QLayout* StepPage::makeHeader() {
  heading_ = plainLabel({}, LabelRole::heading);
  heading_->setObjectName("heading");
  heading_->setWordWrap(true);
  QPushButton* again =
      makePushButton("restart", tr("Restart"), tr("Take the first step of a new run"));
  again->setIcon(icon("reset"));
  next_ = makePushButton("next", tr("Next step"));
  next_->setIcon(icon("step"));
  connect(again, &QPushButton::clicked, this, [this] { stepFromTheStart(session_); });
  connect(next_, &QPushButton::clicked, this, [this] { session_.runner().step(); });

  again->setFocusPolicy(Qt::TabFocus);
  auto* row = new QHBoxLayout;
  row->addWidget(heading_, 1);
  row->addWidget(again);
  row->addWidget(next_);
  return row;
}

void StepPage::showEvent(QShowEvent*) {
  session_.view().setDetailWanted(true);
  refresh();
}

void StepPage::hideEvent(QHideEvent*) {
  session_.view().setDetailWanted(false);
}

void StepPage::ensureStep() {
  next_->setFocus();
  if (snapshot() == nullptr && !session_.busy()) session_.runner().step();
}

void StepPage::setSearchShown(bool on) {
  views_->setCurrentIndex(on ? 0 : 1);
}

// Of the run on show, and of a step rather than the start.
const StepSnapshot* StepPage::snapshot() const {
  const StepSnapshot* step = session_.view().stepSnapshot().get();
  const Run* run = session_.runs().selected();
  const bool current = step != nullptr && run != nullptr && step->run == run->number;
  return current && step->row.record.iteration > 0 ? step : nullptr;
}

void StepPage::refresh() {
  if (!isVisible()) return;
  const Run* run = session_.runs().selected();
  const Recipe& recipe = run != nullptr && run->resolved ? *run->resolved : session_.recipe();
  const Choice& choice = recipe.method;
  showObjective(*objective_, recipe);
  const StepSnapshot* step = snapshot();
  next_->setText(session_.runner().state() == Runner::State::idle ? tr("First step")
                                                                  : tr("Next step"));
  if (choice.name() == "auto") {
    heading_->setText(session_.busy() ? tr("Choosing the method…") : tr("No step yet"));
    code_->setLines({});
    verdict_->clear();
    trials_->hide();
    history_->hide();
    showSearch(run, nullptr, {});
    pictures_->setStep(nullptr, {});
    return;
  }
  const QString title =
      choice.name() == "custom" ? tr("Your method") : toQString(choice.entry().title);
  heading_->setText(
      step == nullptr ? title : tr("%1, iteration %2").arg(title).arg(step->row.record.iteration));
  heading_->setToolTip(plainToolTip(toQString(titleInFull(choice.entry().title))));
  const Method method = toMethod(choice);
  showCode(method, step);
  showSearch(run, step, method);
  showHistory(run, step, method);
  pictures_->setStep(step, method);
}

void StepPage::showCode(const Method& method, const StepSnapshot* step) {
  std::optional<StepFacts> facts;
  if (step != nullptr) {
    facts = {step->row.record, step->previous.record.objective, step->detail.trials,
             rangeOf(step->detail.metric)};
  }
  const Pseudocode code(method, facts);
  code_->setLines(code.lines());
  const bool tried = code.test() && facts && !facts->trials.empty();
  trials_->setVisible(tried);
  if (tried) {
    trials_->setTrials(code.test()->step, facts->trials);
    const QString hidden = trials_->stepsOutOfView();
    verdict_->setText(hidden.isEmpty() ? tr("The two sides of the test, in each trial:")
                                       : tr("Refused first: %1").arg(hidden));
  } else if (!facts) {
    verdict_->setText(tr("Take a step to fill in the numbers."));
  } else {
    verdict_->setText(code.test() ? tr("This step needed no trial.")
                                  : tr("This method has no search: it takes every step untested."));
  }
}

void StepPage::showSearch(const Run* run, const StepSnapshot* step, const Method& method) {
  if (step == nullptr) return search_->setChart({.message = tr("No step yet")});
  std::vector<double> earlier;
  for (const TraceRow& row : run->trace) {
    if (row.part == step->row.part && row.record.iteration < step->row.record.iteration)
      earlier.push_back(row.record.objective);
  }
  search_->setChart(searchChart(method, step->detail, earlier));
}

void StepPage::showHistory(const Run* run, const StepSnapshot* step, const Method& method) {
  history_->setVisible(step != nullptr && !theme().presentation());
  if (history_->isHidden()) return;
  // A method with no search on its steplength plots its objective instead.
  const bool chooses =
      method.loop <= Loop::quasiNewton && method.search.kind != SearchRule::Kind::none;
  Chart chart = traceChart({{{}, theme().series(run->colour), run->trace}},
                           {chooses ? Quantity::steplength : Quantity::objective});
  if (run->trace.size() < 40) chart.curves[0].style = Curve::Style::linePoints;
  if (chooses) chart.y.label = tr("Steplength α");
  if (method.loop == Loop::extrapolation || method.loop == Loop::lipschitz) {
    Curve refused{.colour = theme().colours().bad, .style = Curve::Style::points};
    for (const Trial& trial : step->detail.trials) {
      if (trial.accepted) continue;
      refused.x.push_back(step->row.record.iteration);
      refused.y.push_back(trial.step);
    }
    if (!refused.x.empty()) {
      chart.markers.push_back({refused.x.back(), refused.y.back(), tr("refused"), refused.colour});
    }
    chart.curves.push_back(std::move(refused));
  }
  history_->setChart(std::move(chart));
}

void stepFromTheStart(Session& session) {
  session.runner().stop();
  session.runner().step();
}

}  // namespace proxlens::ui
