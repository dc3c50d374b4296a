#include <cmath>

#include "ui/session/first_settings.h"
#include "ui/session/session_private.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

// A sketch stays in view until the run that began from nothing has come about as far.
constexpr std::size_t sketchLead = 40;

QString methodName(const Recipe& recipe) {
  return toQString(recipe.method.entry().title);
}

}  // namespace

// A change under Live: one sketch after another while the changes keep coming, and then the run.
void Session::Private::goLive() {
  if (lacksFile(psfsOf(settings.recipe))) return;
  liveWanted = true;
  lull.stop();
  orders.clear();
  disappoint();
  if (active != nullptr) std::exchange(active, nullptr)->stop();
  if (subject.data && (!sketcher.busy() || refining)) sketch(false);
  emit session.stateChanged();
}

void Session::Private::sketch(bool refined) {
  liveWanted = false;
  sketcher.cancel();
  const Estimate* known = knownEstimate();
  const Region frame = wholeRegion(subject.data->shape());
  const Region& seen = wishes.viewport;
  if ((estimated(psfsOf(settings.recipe)) && known == nullptr) || seen.width <= 0 ||
      seen.x + seen.width > frame.width || seen.y + seen.height > frame.height ||
      seen.depth != frame.depth) {
    sketched = {};
    return order({.draft = true});
  }
  const Run* shown = session.selectedRun();
  SketchRequest request{.subject = subject,
                        .recipe = settings.recipe,
                        .psf = known != nullptr ? known->psf : nullptr,
                        .chosen = chosen,
                        .viewport = seen,
                        .stride = wishes.stride,
                        .warm = sketched.empty() && shown ? Picture(shown->image()) : sketched,
                        .base = sketchBase,
                        .refined = refined};
  sketcher.start([this, request = std::move(request)](const std::stop_token& stop) {
    return [this, refined = request.refined, data = request.subject.data,
            made = makeSketch(request, stop)] {
      sketched = made.picture;
      if (data == subject.data) sketchBase = made.base;
      if (made.chosen) chosen = made.chosen;
      session.setCursor({});
      emit session.pictureChanged();
      if (liveWanted) return goLive();
      if (refined || sketched.empty()) return order({.draft = true});
      sketchComplete = made.complete;
      lull.start();
    };
  });
  refining = refined;
}

void Session::Private::order(Order next) {
  orders.push_back(std::move(next));
  advance();
}

// Lets go of all work. A kept run still delivers its last iterate.
void Session::Private::abandon() {
  orders.clear();
  disappoint();
  liveWanted = false;
  lull.stop();
  sketcher.cancel();
  if (active != nullptr) std::exchange(active, nullptr)->stop();
}

void Session::Private::disappoint() {
  if (std::exchange(awaiting, {}).empty()) return;
  // Queued, since a change of the settings clears the warnings before it.
  QTimer::singleShot(0, &session, [this] {
    emit session.warned(
        tr("The run was cut short, so what waited for it was not saved or copied."));
  });
}

void Session::Private::advance() {
  if (active == nullptr && !orders.empty() && !reader.busy()) {
    if (const auto next = std::exchange(orders.front().settings, {})) change(*next, {}, false);
    if (!subject.document) {
      fail(tr("There is no picture to restore. Open one, or choose a sample."));
    } else if (lacksFile(psfsOf(settings.recipe)) ||
               (settings.simulation && lacksFile(settings.simulation->psfs))) {
      fail(tr("Choose the file that holds the PSF."));
    } else if (subject.data) {
      const Order next = std::move(orders.front());
      orders.pop_front();
      launch(next);
    } else if (!simulator.busy()) {
      prepareSubject();
    }
  }
  emit session.stateChanged();
}

void Session::Private::launch(const Order& next) {
  for (Run& run : runs) {
    if (run.draft && run.result) replacedDraft = std::move(run);
  }
  std::erase_if(runs, [](const Run& run) { return run.draft; });
  const Run& run =
      append(next.name.isEmpty() ? methodName(settings.recipe) : next.name, next.draft);
  const int number = run.number;

  Worker::Task task{
      .run = number, .subject = subject, .recipe = settings.recipe, .steps = next.steps};
  if (const Estimate* known = knownEstimate()) {
    task.psf = known->psf;
    for (std::size_t i = 0; i < task.recipe.channels.size(); ++i) {
      task.recipe.channels[i].psf = known->resolved.channel(i).psf;
    }
  }
  active = workers.emplace_back(std::make_unique<Worker>(std::move(task), wishes, turn)).get();
  ticker.start();

  previews.clear();
  if (!next.draft) sketched = {};
  stage = tr("Preparing");
  fraction = 0;
  if (std::exchange(snapshot, nullptr)) emit session.stepSnapshotChanged();
  select(number);
  emit session.runStarted(number);
}

void Session::Private::drain() {
  // A slot may start a worker, or turn the event loop and so come here again.
  for (std::size_t i = 0; i < workers.size(); ++i) {
    News news = workers[i]->take();
    const int number = workers[i]->run();
    const bool isActive = workers[i].get() == active;
    if (news.ended) {
      if (isActive) active = nullptr;
      workers.erase(workers.begin() + static_cast<std::ptrdiff_t>(i--));
    }
    absorb(number, news, isActive);
    if (news.ended) conclude(number, news, isActive);
  }
  if (workers.empty()) ticker.stop();
}

void Session::Private::absorb(int number, News& news, bool isActive) {
  Run* run = find(number);
  if (run == nullptr) return;
  if (news.psf) run->psf = news.psf;
  if (news.resolved) {
    if (run->name == freeName(methodName(run->settings.recipe), number)) {
      run->name = freeName(methodName(*news.resolved), number);
    }
    run->resolved = lastResolved = news.resolved;
    run->parts = news.parts;
    chosen = Chosen{run->settings.recipe, *news.resolved};
    if (estimated(psfsOf(run->settings.recipe)) && run->psf) {
      estimate = Estimate{run->subject.data, run->settings.recipe, *news.resolved, run->psf};
    }
  }
  for (const TraceRow& row : news.rows) run->append(row);
  for (Frame& frame : news.frames) run->timeline.add(std::move(frame));
  if (!news.frames.empty()) thinTimelines();
  if (!isActive) return;

  const bool current = psfsOf(run->settings.recipe) == psfsOf(settings.recipe);
  if (news.stage) stage = *news.stage, fraction = news.fraction;
  if (news.preview) {
    previews[news.preview->firstChannel] = *news.preview;
    if (run->trace.size() > sketchLead || session.state() == State::paused) sketched = {};
  }
  if (news.snapshot) snapshot = news.snapshot;
  if (news.psf && current) psf = news.psf;

  if (news.psf && current) emit session.psfChanged();
  if (news.resolved) emit session.runsChanged();
  if (news.stage || !news.rows.empty()) emit session.progressed();
  if (news.preview) emit session.pictureChanged();
  if (news.snapshot) emit session.stepSnapshotChanged();
}

void Session::Private::conclude(int number, const News& news, bool wasActive) {
  if (wasActive) {
    previews.clear();
    sketched = {};
    stage.clear();
  }
  Run* run = find(number);
  // A draft that was cut short stays until the next replaces it, but is no result.
  const bool superseded = run != nullptr && run->draft && !wasActive;
  if (run != nullptr && news.result && !superseded) {
    run->result = news.result;
    if (!run->draft) session.setModified(true);
    replacedDraft.reset();
    emit session.runsChanged();
    emit session.pictureChanged();
    if (wasActive) {
      for (const std::string& warning : news.result->warnings) {
        emit session.warned(toQString(warning));
      }
      for (const auto& use : std::exchange(awaiting, {})) {
        try {
          if (const Run* finished = find(number)) use(*finished);
        } catch (...) {
          emit session.warned(currentFailure());
        }
      }
    }
    emit session.runFinished(number);
  } else if (run != nullptr && !(superseded && solving())) {
    dropUnfinished(number);
  }
  if (wasActive && !news.result && news.failure.isEmpty()) disappoint();
  if (wasActive && !news.failure.isEmpty()) fail(news.failure);
  advance();
}

void Session::Private::dropUnfinished(int number) {
  std::erase_if(runs, [number](const Run& run) { return run.number == number; });
  if (replacedDraft && active == nullptr) runs.push_back(*std::exchange(replacedDraft, {}));
  const bool fits = !runs.empty() && runs.back().subject.data == subject.data;
  select(selected != number ? selected : fits ? runs.back().number : 0);
}

void Session::Private::wish() {
  if (active != nullptr) active->wish(wishes);
}

bool Session::Private::solving() const {
  return active != nullptr || liveWanted || sketcher.busy() || lull.isActive() || !orders.empty();
}

Session::State Session::state() const {
  if (private_->active != nullptr && private_->active->paused()) return State::paused;
  return private_->solving() ? State::running : State::idle;
}

bool Session::busy() const {
  const Private& p = *private_;
  const bool resting = p.active != nullptr && p.active->resting();
  return p.reader.busy() || p.simulator.busy() || p.psfMaker.busy() ||
         std::ssize(p.workers) > (resting ? 1 : 0) || (!resting && p.solving());
}

bool Session::live() const {
  return private_->live;
}

void Session::setLive(bool on) {
  if (std::exchange(private_->live, on) == on) return;
  const Run* shown = selectedRun();
  if (on && document() && state() == State::idle && !(shown && shown->settings == settings())) {
    private_->goLive();
  }
  emit stateChanged();
}

void Session::restoreIfLive() {
  if (live() && document()) private_->goLive();
}

void Session::run(const QString& name) {
  if (state() == State::paused) {
    const Run* paused = findRun(private_->active->run());
    if (paused != nullptr && paused->settings == settings()) {
      private_->active->resume();
      return emit stateChanged();
    }
  }
  private_->abandon();
  private_->order({.name = name});
}

void Session::enqueue(const Settings& settings, const QString& name) {
  const Run* current = private_->active ? findRun(private_->active->run()) : nullptr;
  const bool keptWork = current ? !current->draft && state() != State::paused
                                : !private_->orders.empty() && !private_->orders[0].draft;
  if (!keptWork) private_->abandon();
  private_->order({.settings = settings, .name = name});
}

void Session::pause() {
  if (private_->active != nullptr) {
    private_->active->pause();
    emit stateChanged();
  } else if (private_->solving()) {
    private_->abandon();
    private_->order({.draft = true, .steps = 0});
  }
}

void Session::step() {
  Private& p = *private_;
  const Run* current = p.active ? findRun(p.active->run()) : nullptr;
  setCursor({});
  if (current != nullptr && current->settings == settings() && !p.active->stopping()) {
    p.active->step();
    emit stateChanged();
  } else if (!p.orders.empty() && p.orders[0].steps) {
    ++*p.orders[0].steps;
  } else {
    p.abandon();
    p.order({.steps = 1});
  }
}

void Session::stop() {
  Private& p = *private_;
  Worker* const active = p.active;
  // Its last iterate is wanted, draft or not, and is what anyone waiting will get.
  auto awaiting = active != nullptr ? std::exchange(p.awaiting, {}) : decltype(p.awaiting)();
  p.abandon();
  p.active = active;
  p.awaiting = std::move(awaiting);
  if (active == nullptr) {
    p.sketched = {};
    const auto cutShort =
        std::ranges::find_if(p.runs, [](const Run& run) { return run.draft && !run.result; });
    if (cutShort != p.runs.end()) p.dropUnfinished(cutShort->number);
    emit pictureChanged();
  }
  emit stateChanged();
}

QString Session::stage() const {
  if (private_->reader.busy()) return tr("Reading");
  if (private_->simulator.busy()) return tr("Simulating");
  if (private_->active != nullptr) return private_->stage;
  return private_->solving() ? tr("Previewing") : QString();
}

double Session::progress() const {
  const Run* run = private_->active ? findRun(private_->active->run()) : nullptr;
  if (run == nullptr) return 0;
  if (run->trace.empty() || !run->resolved) return private_->fraction;
  const TraceRow& last = run->trace.back();
  double done = 1.0 * last.record.iteration / std::max(1, run->resolved->iterations.value_or(1));
  // Most runs end on their tolerance, which the fall of the objective nears by decades.
  const int back = std::min(last.record.iteration, 10);
  const double earlier = run->trace[run->trace.size() - 1 - back].record.objective;
  const double fall = std::abs(earlier / last.record.objective - 1) / back;
  const double tolerance = run->resolved->tolerance.value_or(0);
  if (tolerance > 0 && fall < 1)
    done = std::fmax(done, std::pow(std::log(fall) / std::log(tolerance), 2));
  return (last.part + std::min(1.0, done)) / run->parts;
}

void Session::withResult(std::function<void(const Run&)> use) {
  Private& p = *private_;
  const Run* shown = selectedRun();
  const bool current = shown && shown->settings == settings() && !p.reader.busy();
  if (current && shown->result) return use(*shown);
  if (current && p.active != nullptr && p.active->run() == shown->number) {
    p.active->resume();
    p.awaiting.push_back(std::move(use));
    return emit stateChanged();
  }
  auto awaiting = std::exchange(p.awaiting, {});
  p.abandon();
  p.awaiting = std::move(awaiting);
  p.awaiting.push_back(std::move(use));
  p.order({.draft = true});
}

bool Session::resultAwaited() const {
  return !private_->awaiting.empty();
}

void Session::setDetailWanted(bool on) {
  private_->wishes.detail = on;
  private_->wish();
}

std::shared_ptr<const StepSnapshot> Session::stepSnapshot() const {
  return private_->snapshot;
}

}  // namespace proxlens::ui
