#include "ui/panels/trace_panel.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QStandardItemModel>
#include <cmath>

#include "core/recipe/origin.h"
#include "core/solvers/catalogue.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr std::size_t mostCurves = 8;

bool needsTruth(Quantity quantity) {
  return quantity == Quantity::psnr || quantity == Quantity::ssim ||
         quantity == Quantity::relativeError;
}

std::vector<const Run*> plottedRuns(const Session& session) {
  std::vector<const Run*> runs;
  const Run* selected = session.runs().selected();
  for (const Run& run : session.runs().all()) {
    if (&run != selected && !run.trace.empty()) runs.push_back(&run);
  }
  if (selected != nullptr && !selected->trace.empty()) runs.push_back(selected);
  if (runs.size() > mostCurves) runs.erase(runs.begin(), runs.end() - mostCurves);
  return runs;
}

RateBound boundOf(const Run& run) {
  if (run.resolved && !solvesOneProblem(run))
    return {.statement =
                "No bound: the run does not minimise one objective over the whole picture."};
  if (!run.constants) return {.statement = "The bound follows once the minimum has been found."};
  std::vector<Record> records;
  records.reserve(run.trace.size());
  for (const TraceRow& row : run.trace) records.push_back(row.record);
  return rateBound(*run.constants, toMethod(run.resolved->method), records);
}

}  // namespace

std::vector<NamedTrace> tracesOf(const Session& session) {
  const std::vector<const Run*> runs = plottedRuns(session);
  const Run* selected = session.runs().selected();
  std::vector<NamedTrace> traces;
  for (const Run* run : runs) {
    const auto first = std::ranges::find_if(
        runs, [run](const Run* other) { return shareObjective(*run, *other); });
    auto gaps = *first == run ? std::make_shared<const GapScale>(session.references().gapsOf(*run))
                              : traces[first - runs.begin()].gaps;
    traces.push_back({run->name.simplified(), theme().series(run->colour), run->trace,
                      run != selected && run != session.runs().rival(), std::move(gaps)});
  }
  return traces;
}

TracePanel::TracePanel(Session& session, Quantity quantity)
    : session_(session),
      wanted_(quantity),
      quantity_(makeComboBox("quantity", tr("Quantity plotted"))),
      abscissa_(makeComboBox("abscissa", tr("Plotted against"))),
      guides_(new QCheckBox(tr("Slopes"))),
      bounds_(new QCheckBox(tr("Bounds"))),
      reference_(new QCheckBox),
      note_(plainLabel({}, LabelRole::muted)),
      theorem_(plainLabel({}, LabelRole::muted)),
      plot_(new CurvePlot) {
  for (int i = 0; i <= static_cast<int>(Quantity::innerIterations); ++i) {
    quantity_->addItem(title(static_cast<Quantity>(i)));
  }
  abscissa_->addItems({tr("by iteration"), tr("by blurs"), tr("by time")});
  quantity_->setCurrentIndex(static_cast<int>(quantity));
  guides_->setObjectName("guides");
  guides_->setToolTip(plainToolTip(
      tr("Draws the slopes of 1/k and 1/k² on logarithmic axes. They are no bounds.")));
  bounds_->setObjectName("bounds");
  bounds_->setToolTip(plainToolTip(
      tr("Draws, dashed, the most that each gap can be by the theorems that cover its method.")));
  theorem_->setObjectName("theorem");
  theorem_->setContentsMargins(10, 0, 8, 0);
  reference_->setObjectName("longRun");
  reference_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  reference_->setToolTip(
      plainToolTip(tr("A curve ends where its gap is too small to measure. A run up to ten times "
                      "as long, in the background, finds the minimum and shows the rest.")));
  note_->setObjectName("note");
  plot_->setObjectName("plot");
  plot_->setAccessibleName(tr("Convergence plot"));

  auto* top = new QHBoxLayout;
  top->setContentsMargins(8, 6, 8, 0);
  top->setSpacing(6);
  for (QComboBox* box : {quantity_, abscissa_}) {
    box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    top->addWidget(box, box == quantity_ ? 6 : 5);
  }
  const auto choose = [this](int index) {
    wanted_ = static_cast<Quantity>(index);
    refresh();
  };
  connect(quantity_, &QComboBox::currentIndexChanged, this, choose);
  connect(quantity_, &QComboBox::activated, this, choose);
  connect(abscissa_, &QComboBox::currentIndexChanged, this, &TracePanel::refresh);
  auto* bottom = new QHBoxLayout;
  bottom->setContentsMargins(10, 0, 8, 0);
  bottom->setSpacing(8);
  bottom->addWidget(note_, 1);
  bottom->addWidget(reference_, 1);
  bottom->addWidget(bounds_);
  bottom->addWidget(guides_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addLayout(top);
  column->addLayout(bottom);
  column->addWidget(plot_, 1);
  column->addWidget(theorem_);

  // Drawing the curves takes time from the solver, so they follow it at a gentler pace.
  due_.setSingleShot(true);
  due_.setInterval(70);
  connect(&due_, &QTimer::timeout, this, &TracePanel::refresh);
  connect(&session, &Session::progressed, this, [this] {
    if (!due_.isActive()) due_.start();
  });
  connect(guides_, &QCheckBox::toggled, this, &TracePanel::refresh);
  connect(bounds_, &QCheckBox::clicked, this, [this](bool on) {
    if (on) session_.references().setWanted(true);
    refresh();
  });
  connect(reference_, &QCheckBox::clicked, this,
          [this](bool on) { session_.references().setWanted(on); });
  connect(&session, &Session::referenceChanged, this, &TracePanel::showReference);
  connect(&session, &Session::runsChanged, this, &TracePanel::refresh);
  connect(&session, &Session::cursorChanged, this, &TracePanel::refresh);
  connect(&theme(), &Theme::changed, this, &TracePanel::refresh);
  connect(plot_, &CurvePlot::picked, this, &TracePanel::moveCursorTo);
  refresh();
}

void TracePanel::setOptions(const TraceOptions& options) {
  wanted_ = options.quantity;
  abscissa_->setCurrentIndex(static_cast<int>(options.abscissa));
  guides_->setChecked(options.guides);
  bounds_->setChecked(options.bounds);
  refresh();
}

void TracePanel::setControlsShown(bool on) {
  controlsShown_ = on;
  refresh();
}

TraceOptions TracePanel::options() const {
  return {.quantity = static_cast<Quantity>(quantity_->currentIndex()),
          .abscissa = static_cast<Abscissa>(abscissa_->currentIndex()),
          .guides = guides_->isChecked(),
          .bounds = bounds_->isChecked()};
}

void TracePanel::showQuantities(bool truth, bool oneObjective) {
  const auto* model = static_cast<QStandardItemModel*>(quantity_->model());
  for (int index = 0; index < quantity_->count(); ++index) {
    const bool lacking = !truth && needsTruth(static_cast<Quantity>(index));
    model->item(index)->setEnabled(!lacking);
    model->item(index)->setToolTip(
        lacking ? tr("This needs a truth. Simulate the blur, or open the sharp picture.") : "");
  }
  const QSignalBlocker quiet(quantity_);
  const Quantity shown = !truth && needsTruth(wanted_)               ? Quantity::residual
                         : !oneObjective && wanted_ == Quantity::gap ? Quantity::objective
                                                                     : wanted_;
  quantity_->setCurrentIndex(static_cast<int>(shown));
}

void TracePanel::showReference() {
  const References& references = session_.references();
  const std::optional<double> progress = references.progress();
  reference_->setChecked(references.wanted());
  reference_->setText(progress ? tr("Finding, %1 %").arg(qRound(100 * *progress))
                               : tr("Find minimum"));
}

// Under the plot stands the theorem of the selected run, which is the last.
void TracePanel::addBounds(std::vector<NamedTrace>& traces) {
  const std::vector<const Run*> runs = plottedRuns(session_);
  for (std::size_t index = 0; index < runs.size(); ++index) {
    const Run& run = *runs[index];
    auto bound = std::make_shared<const RateBound>(boundOf(run));
    theorem_->setText(toQString(bound->statement));
    if (bound->gaps.empty()) continue;
    theorem_->setText(theorem_->text() + '\n' + toQString(describe(*run.constants)));
    traces[index].bound = std::move(bound);
    traces[index].boundMinimum = run.constants->minimum;
  }
}

void TracePanel::refresh() {
  due_.stop();
  const Run* run = session_.runs().selected();
  showQuantities(run == nullptr || run->subject.truth,
                 run == nullptr || !run->resolved || hasOneObjective(*run->resolved));
  const TraceOptions shown = options();
  const bool fallsBack = shown.quantity != wanted_;
  const bool gap = shown.quantity == Quantity::gap;
  std::vector<NamedTrace> traces = tracesOf(session_);
  const bool bounded = gap && shown.bounds;
  session_.references().setConstantsWanted(this, bounded);
  if (bounded) addBounds(traces);
  theorem_->setVisible(bounded && !traces.empty());
  note_->setText(wanted_ == Quantity::gap ? tr("No gap: each round has its own F.")
                                          : tr("PSNR needs a truth, so this is the residual."));
  note_->setVisible(controlsShown_ && fallsBack);
  for (QComboBox* box : {quantity_, abscissa_}) box->setVisible(controlsShown_);
  for (QCheckBox* box : {reference_, bounds_, guides_}) box->setVisible(controlsShown_ && gap);
  showReference();
  setMinimumWidth(14 * fontMetrics().height());

  Chart chart = traceChart(traces, shown);
  // The list of runs is the legend, except at a projector, where the list is hidden.
  if (!theme().presentation()) {
    for (Curve& curve : chart.curves) curve.listed = curve.guide;
  }
  if (traces.empty()) {
    chart.message = run != nullptr ? tr("Preparing the run…") : tr("Run to see the curves.");
  } else if (traces.size() == 1 && run != nullptr && run->resolved && run->trace.size() == 1 &&
             (onlyFuses(*run->resolved) || leavesAsItWas(*run->resolved))) {
    chart.message = onlyFuses(*run->resolved)
                        ? tr("Sharpening place by place takes no iterations. Choose one of the "
                             "other candidates to watch a solver.")
                        : tr("No blur was undone, so there are no iterations.");
  }
  std::optional<double> cursor;
  if (run != nullptr && !run->trace.empty() && chart.message.isEmpty()) {
    const std::vector<double> along = positions(run->trace, shown.abscissa);
    if (session_.runs().cursor()) cursor = along[*session_.runs().cursor()];
    if (shown.quantity == Quantity::psnr && run->bestRow) {
      const double psnr = run->trace[*run->bestRow].psnr;
      chart.markers.push_back({along[*run->bestRow], psnr, tr("best %1 dB").arg(psnr, 0, 'f', 1),
                               theme().colours().good});
    }
  }
  plot_->setChart(std::move(chart));
  plot_->setCursorAt(cursor);
}

void TracePanel::moveCursorTo(double x) {
  const Run* run = session_.runs().selected();
  if (run == nullptr || run->trace.empty() || !plot_->chart().message.isEmpty()) return;
  const std::vector<double> along = positions(run->trace, options().abscissa);
  const auto nearest =
      std::ranges::min_element(along, {}, [x](double place) { return std::abs(place - x); });
  session_.runs().setCursor(static_cast<int>(nearest - along.begin()));
}

}  // namespace proxlens::ui
