#include "ui/tuning/compare_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QSpinBox>
#include <QTabBar>
#include <QTabWidget>

#include "core/base/error.h"
#include "core/recipe/autos.h"
#include "core/workflow/files/trace_csv.h"
#include "ui/panels/difference_table.h"
#include "ui/plots/contact_sheet.h"
#include "ui/plots/curve_plot.h"
#include "ui/plots/method_colours.h"
#include "ui/plots/race_views.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/tuning/method_list.h"
#include "ui/tuning/race_feed.h"
#include "ui/tuning/standings_table.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {

ComparePage::ComparePage(Workbench& workbench)
    : StudyPage(workbench, tr("Race")),
      referenceRun_(workbench.session(),
                    {.progressed = [this] { showMinimum(); },
                     .ended = [this](const MinimumEstimates& minima,
                                     bool whole) { takeReference(minima, whole); }}) {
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
  connect(&theme(), &Theme::changed, this, [this] {
    display();
    showTables();
    placeSheet();
  });
  clear();
  loadStored();
}

void ComparePage::showEvent(QShowEvent*) {
  methods_->setRecipe(workbench_.session().recipe());
}

StudyPage::Job ComparePage::prepare(const Input& input) {
  const RaceRequest request{methods_->ticked(), input.region};
  if (request.methods.empty()) throw InputError(tr("Tick the methods to race.").toStdString());
  Recipe recipe = input.settings.recipe;
  recipe.iterations = iterations_->value();
  recipe.tolerance = 0;
  recipe.seconds = 0;

  clear();
  enter(request.methods);
  const Display look = workbench_.display();
  const Region region = input.region.value_or(wholeRegion(input.subject.data->shape()));
  // The results of a part do not join the runs, so they need no timelines.
  const std::size_t timelineCap = input.region ? 0 : workbench_.session().runs().timelineCap();
  feed_ =
      std::make_shared<RaceFeed>(racers_.size(), *input.subject.data, region, look, timelineCap);
  return {feed_, [=, this, feed = feed_](const std::stop_token& stop) {
            // The deleter holds the pictures that the race borrows.
            const std::shared_ptr<const MethodRace> race(
                new MethodRace(input.inputs(), recipe, request, *feed, stop),
                [borrowed = input](const MethodRace* ended) { delete ended; });
            Standings standings = race->run(*feed, stop);
            std::vector<QImage> pictures;
            pictures.reserve(standings.results.size());
            for (const auto& result : standings.results) {
              pictures.push_back(thumbnail(borrowedPicture(result->image), look));
            }
            return [=, this, whole = stop.stop_requested() ? nullptr : race] {
              finish(standings, pictures, whole);
            };
          }};
}

void ComparePage::enter(const std::vector<Choice>& methods) {
  std::vector<std::string> names;
  std::vector<std::optional<int>> earlier;
  for (const Choice& method : methods) {
    names.push_back(method.name());
    const auto known = colours_.find(method.toString());
    earlier.push_back(known != colours_.end() ? std::optional(known->second) : std::nullopt);
  }
  std::vector<int> colours = methodColours(names, earlier);
  const std::vector<Run>& runs = workbench_.session().runs().all();
  const auto heldByRun = [&](int colour) {
    return std::ranges::count(runs, colour, &Run::colour) > 0;
  };
  for (int& colour : colours) {
    const std::size_t index = racers_.size();
    const Choice& method = methods[index];
    // A spare colour must not be taken from a run.
    const bool spare = colour != earlier[index] && colour != methodColour(method.name());
    for (int other = 0; spare && heldByRun(colour) && other < Theme::seriesColours; ++other) {
      if (!heldByRun(other) && std::ranges::count(colours, other) == 0) colour = other;
    }
    colours_.try_emplace(method.toString(), colour);
    racers_.push_back({.method = method, .colour = colour});
  }
  traces_.resize(racers_.size());
  display();
  showTables();
}

std::vector<Choice> ComparePage::racedMethods() const {
  std::vector<Choice> methods;
  methods.reserve(racers_.size());
  for (const Racer& racer : racers_) methods.push_back(racer.method);
  return methods;
}

void ComparePage::collect() {
  std::unique_lock lock(feed_->mutex);
  for (std::size_t i = 0; i < racers_.size(); ++i) {
    RaceFeed::Lane& lane = feed_->lanes[i];
    traces_[i].insert(traces_[i].end(), lane.rows.begin(), lane.rows.end());
    racers_[i].picture = lane.picture;
    lane.rows.clear();
  }
  planned_ = *feed_->model;
  lock.unlock();
  showModel(planned_->channels[0]);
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

// `race` is null where it was stopped, and then no reference follows.
void ComparePage::finish(Standings standings, const std::vector<QImage>& pictures,
                         std::shared_ptr<const MethodRace> race) {
  if (standings.empty()) return clear();
  Session& session = workbench_.session();
  const QStringList names = racerNames(racedMethods());
  for (int i = 0; i < std::ssize(racers_); ++i) {
    const auto& result = standings.results[i];
    racers_[i].picture = pictures[i];
    if (input().region || stoppedAtStart(*result)) continue;
    const Settings asked{racerRequest(input().settings.recipe, result->recipe),
                         input().settings.simulation};
    racers_[i].run =
        session.addRun(names[i], racers_[i].colour, result, asked, feed_->takeTimeline(i));
  }
  referenceWhole_ = reference_->isChecked() && hasReferenceFor(standings.results[0]->recipe);
  if (referenceWhole_) {
    standings.reference = session.studies().race()->standings.reference;
  } else if (race && reference_->isChecked()) {
    referenceRun_.start(std::move(race));
  }
  session.notices().add(Cause::study, standings.report.warnings);
  session.studies().keep(RaceRecord{input(), racers_, std::move(standings)});
  shareReference();
  showRecord(*session.studies().race());
}

// Trying one variant after another need not wait for the same reference each time.
bool ComparePage::hasReferenceFor(const Recipe& raced) const {
  const std::optional<RaceRecord>& last = workbench_.session().studies().race();
  if (!referenceWhole_ || !last || last->basis.region != input().region) return false;
  Recipe earlier = last->standings.results[0]->recipe;
  earlier.method = raced.method;
  return earlier == raced;
}

void ComparePage::takeReference(const MinimumEstimates& minima, bool whole) {
  Studies& studies = workbench_.session().studies();
  RaceRecord record = *studies.race();
  record.standings.reference = minima;
  referenceWhole_ = whole;
  studies.keep(std::move(record));
  shareReference();
  showRecord(*studies.race());
}

// The racers' runs outlast the race, and so must their F*.
void ComparePage::shareReference() {
  Session& session = workbench_.session();
  const RaceRecord& race = *session.studies().race();
  if (race.standings.reference.empty()) return;
  for (const auto& result : race.standings.results)
    session.references().give(*result, race.standings.reference);
}

const StudyBasis* ComparePage::showStored() {
  referenceRun_.cancel();
  referenceWhole_ = false;
  const std::optional<RaceRecord>& stored = workbench_.session().studies().race();
  if (!stored) return nullptr;
  showRecord(*stored);
  for (const Racer& racer : racers_) colours_[racer.method.toString()] = racer.colour;
  methods_->setRecipe(workbench_.session().recipe());
  methods_->setTicked(racedMethods());
  return &stored->basis;
}

void ComparePage::showRecord(const RaceRecord& record) {
  racers_ = record.racers;
  standings_ = record.standings;
  gaps_ = std::make_shared<const GapScale>(standings_->gaps());
  traces_.clear();
  for (const auto& result : standings_->results) traces_.push_back(result->trace);
  showModel(standings_->results[0]->recipe.channels[0]);
  showMinimum();
  display();
  showTables();
}

void ComparePage::showMinimum() {
  setStatus(
      referenceRun_.running()
          ? tr("Finding the minimum by a longer run, %1 %. Until then, fine gaps are unknown.")
                .arg(qRound(100 * referenceRun_.fraction()))
          : describeMinimum(*gaps_));
}

void ComparePage::showTables() {
  const QStringList names = racerNames(racedMethods());
  std::vector<Run> entries(racers_.size());
  std::vector<const Run*> runs;
  for (int i = 0; i < std::ssize(racers_); ++i) {
    entries[i].name = names[i];
    entries[i].colour = racers_[i].colour;
    entries[i].settings.recipe.method = racers_[i].method;
    runs.push_back(&entries[i]);
  }
  differences_->display(runs);
  constexpr int mostRowsShown = 5;
  tables_->setFixedHeight(tables_->tabBar()->sizeHint().height() +
                          table_->horizontalHeader()->sizeHint().height() +
                          4 * table_->frameWidth() +
                          std::clamp(table_->rowCount(), 1, mostRowsShown) *
                              table_->verticalHeader()->defaultSectionSize());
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
  referenceRun_.cancel();
  racers_.clear();
  traces_.clear();
  standings_.reset();
  gaps_.reset();
  planned_.reset();
  model_->clear();
  display();
  showTables();
}

void ComparePage::display() {
  std::vector<NamedTrace> traces;
  std::vector<Tile> tiles;
  bool truth = false;
  const QStringList names = racerNames(racedMethods());
  std::shared_ptr<const GapScale> gaps = gaps_;
  if (!gaps && planned_) {
    gaps = std::make_shared<const GapScale>(
        *planned_, std::vector<std::span<const TraceRow>>(traces_.begin(), traces_.end()));
  }
  for (const Racer& racer : racers_) {
    const std::vector<TraceRow>& trace = traces_[traces.size()];
    traces.push_back({names[std::ssize(traces)], theme().series(racer.colour), trace, false, gaps});
    tiles.push_back({racer.picture, traces.back().name, {}, traces.back().colour});
    if (trace.empty() || std::isnan(trace.back().psnr)) continue;
    truth = true;
    // The PSNR of a later part is not that of the picture shown.
    const TraceRow& last = trace.back();
    if (last.part == 0) tiles.back().figure = tr("%1 dB").arg(last.psnr, 0, 'f', 2);
  }
  const auto abscissa = static_cast<Abscissa>(abscissa_->currentIndex());
  const Standings* standings = standings_ ? &*standings_ : nullptr;
  Chart gap = raceChart(traces, {Quantity::gap, abscissa, guides_->isChecked()});
  if (racers_.empty()) gap = {.message = tr("Tick some methods and press Race.")};
  gap_->setChart(std::move(gap));
  quality_->setVisible(truth);
  if (truth) {
    Chart quality = raceChart(traces, {Quantity::psnr, abscissa});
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
