#include "ui/tuning/compare_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QSpinBox>

#include "core/base/error.h"
#include "core/recipe/autos.h"
#include "core/workflow/files/trace_csv.h"
#include "ui/plots/contact_sheet.h"
#include "ui/plots/curve_plot.h"
#include "ui/plots/race_views.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/tuning/method_list.h"
#include "ui/tuning/race_feed.h"
#include "ui/tuning/standings_table.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {

ComparePage::ComparePage(Workbench& workbench) : StudyPage(workbench, tr("Race")) {
  auto* columns = new QHBoxLayout;
  columns->addWidget(buildEntries());
  columns->addWidget(buildResults(), 1);
  auto* page = new QVBoxLayout(this);
  page->addLayout(columns, 1);
  page->addWidget(footer());

  Session* session = &workbench.session();
  methods_->setRecipe(session->recipe());
  connect(session, &Session::settingsChanged, this, [this, session] {
    if (isVisible()) methods_->setRecipe(session->recipe());
  });
  connect(&theme(), &Theme::changed, this, &ComparePage::display);
  display();
  loadStored();
}

void ComparePage::showEvent(QShowEvent*) {
  methods_->setRecipe(workbench_.session().recipe());
}

QWidget* ComparePage::buildEntries() {
  methods_ = new MethodList;
  methods_->setObjectName("methods");
  iterations_ = new QSpinBox;
  iterations_->setObjectName("iterations");
  iterations_->setRange(1, 1'000'000);
  iterations_->setValue(raceIterations);
  iterations_->setSingleStep(50);
  reference_ = new QCheckBox(tr("Long run for F*"));
  reference_->setObjectName("reference");
  reference_->setToolTip(plainToolTip(
      tr("Find the minimum F* by a further run, ten times as long and in double precision. "
         "Otherwise F* is the best value that a method reached.")));

  auto* entries = new QWidget;
  entries->setFixedWidth(methods_->sizeHintForColumn(0) + 2 * fontMetrics().height());
  auto* column = new QVBoxLayout(entries);
  column->setContentsMargins({});
  column->addWidget(plainLabel(tr("Methods"), LabelRole::heading));
  column->addWidget(methods_, 1);
  auto* form = new QFormLayout;
  form->addRow(tr("Iterations"), iterations_);
  column->addLayout(form);
  column->addWidget(reference_);
  return entries;
}

QWidget* ComparePage::buildResults() {
  model_ = plainLabel({}, LabelRole::muted);
  model_->setObjectName("model");
  abscissa_ = makeComboBox("abscissa", tr("Measure of work"));
  abscissa_->addItems({tr("By iteration"), tr("By blur applications"), tr("By solver time")});
  guides_ = new QCheckBox(tr("1/k, 1/k²"));
  guides_->setObjectName("guides");
  guides_->setToolTip(plainToolTip(tr("Draw the rates of plain and of accelerated descent.")));
  (gap_ = new CurvePlot)->setObjectName("gap");
  (quality_ = new CurvePlot)->setObjectName("quality");
  (table_ = new StandingsTable)->setObjectName("standings");
  (sheet_ = new ContactSheet)->setObjectName("sheet");
  gap_->setToolTip(plainToolTip(
      tr("The gap (F − F*) / |F*| says how far the objective F is above its minimum F*.")));
  sheet_->setAccessibleName(tr("Pictures of the methods"));
  connect(abscissa_, &QComboBox::currentIndexChanged, this, &ComparePage::display);
  connect(guides_, &QCheckBox::toggled, this, &ComparePage::display);
  connect(sheet_, &ContactSheet::picked, this, &ComparePage::adopt);
  connect(table_, &QTableWidget::cellClicked, this, &ComparePage::adopt);

  auto* bar = new QHBoxLayout;
  bar->addWidget(model_, 1);
  bar->addWidget(guides_);
  bar->addWidget(abscissa_);
  auto* plots = new QHBoxLayout;
  plots->addWidget(gap_, 3);
  plots->addWidget(quality_, 2);
  auto* results = new QWidget;
  auto* column = new QVBoxLayout(results);
  column->setContentsMargins({});
  column->addLayout(bar);
  column->addLayout(plots, 1);
  column->addWidget(sheet_, 1);
  column->addWidget(table_);
  return results;
}

StudyPage::Job ComparePage::prepare(const Input& input) {
  const RaceRequest request{methods_->ticked(), reference_->isChecked(), input.region};
  if (request.methods.empty()) throw InputError(tr("Tick the methods to race.").toStdString());
  const bool settled = input.settled && commonModel(*input.settled, request.methods);
  Recipe recipe = settled ? *input.settled : input.settings.recipe;
  recipe.iterations = iterations_->value();
  recipe.tolerance = 0;
  recipe.seconds = 0;

  clear();
  // The colours that the results will have among the runs.
  const std::vector<Run>& runs = workbench_.session().runs().all();
  int colour = 0;
  for (const Choice& method : request.methods) {
    while (std::ranges::find(runs, colour, &Run::colour) != runs.end()) ++colour;
    racers_.push_back({.method = method, .colour = colour++});
  }
  traces_.resize(racers_.size());
  const Display look = workbench_.display();
  const Region region = input.region.value_or(wholeRegion(input.subject.data->shape()));
  feed_ = std::make_shared<RaceFeed>(racers_.size(), *input.subject.data, region, look);
  display();
  return {feed_, [=, this, feed = feed_](const std::stop_token& stop) {
            Standings standings = race(input.inputs(settled), recipe, request, *feed, stop);
            std::vector<QImage> pictures;
            pictures.reserve(standings.results.size());
            for (const auto& result : standings.results) {
              pictures.push_back(thumbnail(borrowedPicture(result->image), look));
            }
            return [=, this] { finish(standings, pictures); };
          }};
}

void ComparePage::collect() {
  std::unique_lock lock(feed_->mutex);
  for (std::size_t i = 0; i < racers_.size(); ++i) {
    RaceFeed::Lane& lane = feed_->lanes[i];
    traces_[i].insert(traces_[i].end(), lane.rows.begin(), lane.rows.end());
    racers_[i].picture = lane.picture;
    lane.rows.clear();
  }
  const ChannelRecipe model = *feed_->model;
  lock.unlock();
  showModel(model);
  display();
}

void ComparePage::showModel(const ChannelRecipe& model) {
  QString text =
      tr("Noise: %1. Prior: %2")
          .arg(toQString(model.noise.entry().title), toQString(model.prior.entry().title));
  if (model.prior.has("weight")) {
    text += tr(", weight %1").arg(shortNumber(model.prior.number("weight").value_or(0)));
  }
  model_->setText(text + '.');
}

void ComparePage::finish(Standings standings, const std::vector<QImage>& pictures) {
  if (standings.minima.empty()) return clear();
  Session& session = workbench_.session();
  for (std::size_t i = 0; i < racers_.size(); ++i) {
    const auto& result = standings.results[i];
    racers_[i].picture = pictures[i];
    if (input().region || result->trace.empty()) continue;
    racers_[i].run = session.addRun(racerName(racers_[i].method),
                                    {result->recipe, input().settings.simulation}, result);
  }
  session.notices().add(Cause::study, standings.report.warnings);
  session.studies().keep(RaceRecord{input(), racers_, std::move(standings)});
  showStored();
}

const StudyBasis* ComparePage::showStored() {
  const std::optional<RaceRecord>& stored = workbench_.session().studies().race();
  if (!stored) return nullptr;
  racers_ = stored->racers;
  standings_ = stored->standings;
  traces_.clear();
  for (const auto& result : standings_->results) traces_.push_back(result->trace);
  showModel(standings_->results[0]->recipe.channels[0]);
  setStatus(describeMinimum(*standings_) + ". " + tr("Click a picture to adopt its method."));
  display();
  return &stored->basis;
}

// A race sets the method and the limits itself.
bool ComparePage::holdsFor(const Recipe& recipe) const {
  if (!standings_) return true;
  const Recipe& asked = input().settings.recipe;
  const Recipe& raced = standings_->results[0]->recipe;
  Recipe now = recipe;
  now.method = asked.method;
  now.iterations = asked.iterations;
  now.tolerance = asked.tolerance;
  now.seconds = asked.seconds;
  return spellsOut(now, asked, raced);
}

// Outdated pictures stay clickable if they have runs, since a click restores a run's settings.
void ComparePage::markOutdated(bool outdated) {
  sheet_->setEnabled(!outdated || !input().region);
}

void ComparePage::adopt(int index) {
  Session& session = workbench_.session();
  const Racer& racer = racers_[index];
  if (racer.run && session.runs().find(*racer.run) != nullptr) {
    session.selectRun(*racer.run);
  } else {
    session.setRecipe(withMethod(session.recipe(), racer.method));
  }
  sheet_->setSelected(index);
}

void ComparePage::clear() {
  racers_.clear();
  traces_.clear();
  standings_.reset();
  model_->clear();
  display();
}

void ComparePage::display() {
  std::vector<NamedTrace> traces;
  std::vector<Tile> tiles;
  bool truth = false;
  for (const Racer& racer : racers_) {
    const std::vector<TraceRow>& trace = traces_[traces.size()];
    traces.push_back({racerName(racer.method), theme().series(racer.colour), trace});
    tiles.push_back({racer.picture, traces.back().name, {}, traces.back().colour});
    if (trace.empty() || std::isnan(trace.back().psnr)) continue;
    truth = true;
    // The PSNR of a later part is not that of the picture shown.
    const TraceRow& last = trace.back();
    if (last.part == 0) tiles.back().figure = tr("%1 dB").arg(last.psnr, 0, 'f', 2);
  }
  const auto abscissa = static_cast<Abscissa>(abscissa_->currentIndex());
  const Standings* standings = standings_ ? &*standings_ : nullptr;
  Chart gap = raceChart(traces, standings, {Quantity::gap, abscissa, guides_->isChecked()});
  if (racers_.empty()) gap = {.message = tr("Tick some methods and press Race.")};
  gap_->setChart(std::move(gap));
  quality_->setVisible(truth);
  if (truth) {
    Chart quality = raceChart(traces, standings, {Quantity::psnr, abscissa});
    quality.legend = false;
    quality_->setChart(std::move(quality));
  }
  sheet_->setTiles(std::move(tiles));
  table_->display(traces, standings, abscissa);
}

std::string ComparePage::csv() const {
  std::vector<NamedRows> traces;
  traces.reserve(racers_.size());
  for (const Racer& racer : racers_)
    traces.push_back({racer.method.toString(), traces_[traces.size()]});
  return traceCsv(traces);
}

QImage ComparePage::sheet() const {
  return sheet_->toImage();
}

}  // namespace proxlens::ui
