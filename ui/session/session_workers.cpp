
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

void Session::Private::order(Order next) {
  orders.push_back(std::move(next));
  advance();
}

void Session::Private::abandon() {
  orders.clear();
  dropAwaiting();
  liveWanted = false;
  lull.stop();
  sketcher.cancel();
  firstAnswer.cancel();
  if (active != nullptr) std::exchange(active, nullptr)->stop();
}

void Session::Private::dropAwaiting() {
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
  const std::optional<KnownBlur> known = knownBlur();
  if (known) {
    task.recipe = known->recipe;
    task.psf = known->psf;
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
  if (news.verdict) run->verdict = news.verdict;
  if (news.resolved) {
    if (run->name == freeName(methodName(run->settings.recipe), number)) {
      run->name = freeName(methodName(*news.resolved), number);
    }
    run->resolved = lastResolved = news.resolved;
    run->parts = news.parts;
    const Recipe& asked = run->settings.recipe;
    const auto known = [&] {
      return estimate ? estimate->answer(run->subject.data, asked) : std::nullopt;
    };
    if (estimated(psfsOf(asked)) && run->psf && !known()) {
      const bool shared = run->subject.data->colour || run->subject.data->channels() == 1;
      estimate = BlurEstimate{run->subject.data, asked, *news.resolved, run->psf,
                              shared ? run->verdict : nullptr};
    }
    chosen = Chosen{known().value_or(KnownBlur{asked}).recipe, *news.resolved};
  }
  for (const TraceRow& row : news.rows) run->append(row);
  for (Frame& frame : news.frames) run->timeline.add(std::move(frame));
  if (!news.frames.empty()) thinTimelines();
  if (!isActive) return;

  const bool current = psfsOf(run->settings.recipe) == psfsOf(settings.recipe);
  if (news.stage) {
    stage = *news.stage;
    fraction = news.fraction;
  }
  if (news.psf && run == activeRun() && !run->resolved && !run->verdict && !knownBlur())
    sketchFirstAnswer();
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
  if (wasActive && !news.result && news.failure.isEmpty()) dropAwaiting();
  if (wasActive && !news.failure.isEmpty()) fail(news.failure);
  advance();
}

void Session::Private::dropUnfinished(int number) {
  std::erase_if(runs, [number](const Run& run) { return run.number == number; });
  if (replacedDraft && active == nullptr) runs.push_back(*std::exchange(replacedDraft, {}));
  const bool fits = !runs.empty() && runs.back().subject.data == subject.data;
  const int fallback = fits ? runs.back().number : 0;
  select(selected == number ? fallback : selected);
}

void Session::Private::sendWishes() {
  if (active != nullptr) active->wish(wishes);
}

bool Session::Private::solving() const {
  return active != nullptr || liveWanted || sketcher.busy() || lull.isActive() || !orders.empty();
}

}  // namespace proxlens::ui
