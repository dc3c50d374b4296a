#include "ui/panels/trace_panel.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QStandardItemModel>
#include <cmath>

#include "core/recipe/origin.h"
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

}  // namespace

std::vector<NamedTrace> tracesOf(const Session& session) {
  std::vector<const Run*> runs;
  const Run* selected = session.runs().selected();
  for (const Run& run : session.runs().all()) {
    if (&run != selected && !run.trace.empty()) runs.push_back(&run);
  }
  if (selected != nullptr && !selected->trace.empty()) runs.push_back(selected);
  if (runs.size() > mostCurves) runs.erase(runs.begin(), runs.end() - mostCurves);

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
      guides_(new QCheckBox(tr("1/k guides"))),
      reference_(new QCheckBox),
      note_(plainLabel({}, LabelRole::muted)),
      plot_(new CurvePlot) {
  for (int i = 0; i <= static_cast<int>(Quantity::innerIterations); ++i) {
    quantity_->addItem(title(static_cast<Quantity>(i)));
  }
  abscissa_->addItems({tr("by iteration"), tr("by blurs"), tr("by time")});
  quantity_->setCurrentIndex(static_cast<int>(quantity));
  guides_->setObjectName("guides");
  guides_->setToolTip(
      plainToolTip(tr("Draws 1/k and 1/k² on logarithmic axes: the rates that theory "
                      "promises without inertia and with it.")));
  reference_->setObjectName("longRun");
  reference_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  reference_->setToolTip(
      plainToolTip(tr("A curve ends where its gap is finer than the minimum F* is known. A run up "
                      "to ten times as long, in the background, shows the rest.")));
  note_->setObjectName("note");
  plot_->setObjectName("plot");
  plot_->setAccessibleName(tr("Convergence plot"));

  auto* top = new QHBoxLayout;
  top->setContentsMargins(8, 6, 8, 0);
  top->setSpacing(6);
  for (QComboBox* box : {quantity_, abscissa_}) {
    box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    top->addWidget(box, 1);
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
  bottom->addWidget(note_, 1);
  bottom->addWidget(reference_, 1);
  bottom->addWidget(guides_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addLayout(top);
  column->addLayout(bottom);
  column->addWidget(plot_, 1);

  // Drawing the curves takes time from the solver, so they follow it at a gentler pace.
  due_.setSingleShot(true);
  due_.setInterval(70);
  connect(&due_, &QTimer::timeout, this, &TracePanel::refresh);
  connect(&session, &Session::progressed, this, [this] {
    if (!due_.isActive()) due_.start();
  });
  connect(guides_, &QCheckBox::toggled, this, &TracePanel::refresh);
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
  refresh();
}

TraceOptions TracePanel::options() const {
  return {.quantity = static_cast<Quantity>(quantity_->currentIndex()),
          .abscissa = static_cast<Abscissa>(abscissa_->currentIndex()),
          .guides = guides_->isChecked()};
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
  reference_->setText(progress ? tr("Finding F*, %1 %").arg(qRound(100 * *progress))
                               : tr("Long run for F*"));
}

void TracePanel::refresh() {
  due_.stop();
  const Run* run = session_.runs().selected();
  showQuantities(run == nullptr || run->subject.truth,
                 run == nullptr || !run->resolved || hasOneObjective(*run->resolved));
  const TraceOptions shown = options();
  const bool fallsBack = shown.quantity != wanted_;
  const bool gap = shown.quantity == Quantity::gap;
  const std::vector<NamedTrace> traces = tracesOf(session_);
  note_->setText(wanted_ == Quantity::gap ? tr("No gap: each round has its own F.")
                                          : tr("PSNR needs a truth, so this is the residual."));
  note_->setVisible(fallsBack);
  reference_->setVisible(gap);
  guides_->setVisible(gap);
  showReference();
  setMinimumWidth(14 * fontMetrics().height());

  Chart chart = traceChart(traces, shown);
  // The list of runs is the legend, except at a projector, where the list is hidden.
  if (!theme().presentation()) {
    for (Curve& curve : chart.curves) {
      if (!curve.guide) curve.name.clear();
    }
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
