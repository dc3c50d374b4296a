#include "ui/session/runner.h"

#include <utility>

#include "ui/session/first_settings.h"

namespace proxlens::ui {

Runner::Runner(Parts parts)
    : parts_(std::move(parts)),
      sketcher_(parts_.editor, parts_.runs, parts_.blur, parts_.view,
                [this] { submit({.draft = true}); }) {
  collector_.setInterval(33);
  QObject::connect(&collector_, &QTimer::timeout, &collector_, [this] { collect(); });
  QObject::connect(&parts_.announce, &SessionSignals::viewRequestChanged, &collector_, [this] {
    if (job_) job_->worker->setView(parts_.view.request());
    if (jobRun() != nullptr && state() == State::running) sketcher_.sketchAhead(*jobRun());
  });
}

// Stops all workers before joining any, since one may be waiting for another's lock.
Runner::~Runner() {
  for (const auto& worker : workers_) worker->stop();
}

Runner::State Runner::state() const {
  if (job_) return job_->worker->paused() ? State::paused : State::running;
  if (sketcher_.state() != Sketcher::State::idle) return State::sketching;
  return queue_.empty() ? State::idle : State::waiting;
}

bool Runner::busy() const {
  const bool resting = job_ && job_->worker->resting();
  return sketcher_.busy() || std::ssize(workers_) > (resting ? 1 : 0) ||
         (!resting && state() != State::idle);
}

QString Runner::stage() const {
  if (parts_.reader.busy()) return tr("Reading");
  if (parts_.editor.simulating()) return tr("Simulating");
  if (job_) return job_->stage;
  return state() != State::idle ? tr("Previewing") : QString();
}

double Runner::progress() const {
  const Run* run = jobRun();
  if (run == nullptr) return 0;
  return run->trace.empty() || !run->resolved || !job_->stage.isEmpty() ? job_->fraction
                                                                        : run->progress();
}

const Run* Runner::jobRun() const {
  return job_ ? parts_.runs.find(job_->worker->run()) : nullptr;
}

// Whether the run has, or will have, the result of the editor's settings on the editor's picture.
bool Runner::isCurrent(const Run& run) const {
  const Subject& subject = parts_.editor.subject();
  return (run.result || &run == jobRun()) && run.matchesSettings(parts_.editor.settings()) &&
         run.subject.data == subject.data && run.subject.truth == subject.truth &&
         !parts_.reader.busy();
}

// Cropping changes only how the region is put into the picture, so the selected run follows it.
void Runner::followCrop() {
  const Run* shown = parts_.runs.selected();
  if (shown == nullptr || !shown->result) return;
  Settings other = parts_.editor.settings();
  other.recipe.cropped = !other.recipe.cropped;
  if (!shown->matchesSettings(other)) return;
  std::optional<Result> result = recropped(*shown->result, *shown->subject.data);
  if (!result) return;
  Run& run = *parts_.runs.edit(shown->number);
  run.settings.recipe.cropped = run.resolved->cropped = result->recipe.cropped;
  run.result = std::make_shared<const Result>(*std::move(result));
  emit parts_.announce.runsChanged();
  emit parts_.announce.pictureChanged();
}

void Runner::submit(Request request) {
  queue_.push_back(std::move(request));
  advance();
}

void Runner::dropUnawaited() {
  std::erase_if(queue_, [](const Request& request) { return request.deliveries.empty(); });
  if (job_ && job_->deliveries.empty()) releaseJob();
}

// A kept run still gets its last iterate.
void Runner::releaseJob() {
  const Job job = *std::exchange(job_, std::nullopt);
  job.worker->stop();
  parts_.view.followRun(0);
  reportUndelivered(job.deliveries);
}

void Runner::reportUndelivered(const std::vector<Delivery>& deliveries) {
  if (deliveries.empty()) return;
  parts_.notices.add(Cause::saving,
                     tr("The run gave no result, so what waited for it was not saved or copied."));
}

void Runner::dropQueue() {
  for (const Request& request : std::exchange(queue_, {})) reportUndelivered(request.deliveries);
}

void Runner::dropDrafts() {
  const Run* run = jobRun();
  if (run != nullptr && run->draft && job_->deliveries.empty() && !isCurrent(*run)) releaseJob();
  dropPendingDrafts();
}

void Runner::dropPendingDrafts() {
  std::erase_if(queue_,
                [](const Request& request) { return request.draft && request.deliveries.empty(); });
  sketcher_.cancel();
  parts_.view.setSketch({});
  if (!job_ && queue_.empty()) {
    const auto& runs = parts_.runs.all();
    const auto cutShort =
        std::ranges::find_if(runs, [](const Run& one) { return one.draft && !one.result; });
    if (cutShort != runs.end()) dropUnfinished(cutShort->number);
  }
  emit parts_.announce.stateChanged();
}

void Runner::release(int run) {
  if (job_ && job_->worker->run() == run) releaseJob();
}

void Runner::forgetPicture() {
  sketcher_.reset();
  if (job_) releaseJob();
  replacedDraft_.reset();
  parts_.view.setSketch({});
  parts_.view.setStepSnapshot(nullptr);
}

void Runner::giveUp() {
  dropQueue();
  dropDrafts();
}

void Runner::dataReplaced() {
  // The old picture may stay in view until a sketch of the new one is ready.
  const Sketcher::State sketching = sketcher_.state();
  if (sketching == Sketcher::State::waitingForData || sketching == Sketcher::State::outdated)
    return;
  parts_.view.setSketch({});
  parts_.runs.select(0);
}

void Runner::dataSimulated() {
  sketcher_.dataArrived();
  advance();
}

void Runner::setLive(bool on) {
  if (std::exchange(live_, on) == on) return;
  if (state() == State::idle) followSettings();
  emit parts_.announce.stateChanged();
}

void Runner::followSettings() {
  followCrop();
  const Settings& settings = parts_.editor.settings();
  if (!live_ || !parts_.editor.document() || lacksFile(psfsOf(settings.recipe))) return;
  if (const Run* shown = parts_.runs.selected(); shown != nullptr && isCurrent(*shown))
    return dropDrafts();
  dropUnawaited();
  if (!job_ && queue_.empty()) {
    sketcher_.settingsChanged();
  } else if (queue_.empty() || queue_.back().fixed) {
    queue_.push_back({.draft = true});
  }
  emit parts_.announce.stateChanged();
}

void Runner::draftAtOnce() {
  if (live_ && queue_.empty()) queue_.push_back({.draft = true});
  advance();
}

void Runner::run(const QString& name) {
  if (state() == State::paused) {
    const bool resumes = jobRun() != nullptr && isCurrent(*jobRun());
    if (resumes || !job_->deliveries.empty()) job_->worker->resume();
    if (resumes) return emit parts_.announce.stateChanged();
  }
  sketcher_.cancel();
  dropUnawaited();
  // Run goes on to the end, wherever the run in view was cut.
  if (Settings whole = parts_.editor.settings(); std::exchange(whole.recipe.stopAt, {}))
    parts_.adopt(whole);
  submit({.name = name});
}

void Runner::enqueue(const Settings& settings, const QString& name) {
  const Run* current = jobRun();
  const bool keptWork = current != nullptr ? !current->draft && state() != State::paused
                                           : !queue_.empty() && !queue_[0].draft;
  sketcher_.cancel();
  if (!keptWork) dropUnawaited();
  submit({.name = name, .adopted = settings});
}

void Runner::pause() {
  if (job_) {
    job_->worker->pause();
    emit parts_.announce.stateChanged();
  } else if (state() != State::idle) {
    sketcher_.cancel();
    dropUnawaited();
    submit({.draft = true, .steps = 0});
  }
}

void Runner::step() {
  const Run* current = jobRun();
  parts_.runs.setCursor({});
  if (current != nullptr && (isCurrent(*current) || !job_->deliveries.empty()) &&
      !job_->worker->stopping()) {
    job_->worker->step();
    emit parts_.announce.stateChanged();
  } else if (!queue_.empty() && queue_[0].steps) {
    ++*queue_[0].steps;
  } else {
    sketcher_.cancel();
    dropUnawaited();
    submit({.steps = 1});
  }
}

void Runner::stop() {
  dropQueue();
  if (!job_) return dropDrafts();
  // `job_` stays set, so the last iterate is kept and goes to whoever waits for the result.
  sketcher_.cancel();
  job_->worker->stop();
  emit parts_.announce.stateChanged();
}

void Runner::keepIterateAtCursor() {
  const Run* source = parts_.runs.selected();
  if (source == nullptr || !parts_.runs.cursor() || source->parts > 1 || !source->resolved) return;
  const int iteration = source->trace[*parts_.runs.cursor()].record.iteration;
  Basis basis{source->settings, source->subject,
              ChosenBlur{*source->resolved, source->psf, {.stars = source->stars}},
              source->resolved, source->decisions};
  basis.settings.recipe.stopAt = basis.settled->stopAt = StopAt{iteration};
  basis.settled->seconds = 0;
  const QString name = tr("%1 at %2").arg(source->name).arg(iteration);

  sketcher_.cancel();
  std::erase_if(queue_, [](const Request& request) { return request.deliveries.empty(); });
  if (job_ && job_->deliveries.empty()) job_->worker->stop();
  parts_.adopt(basis.settings);
  submit({.name = name, .replacesDraft = false, .fixed = std::move(basis)});
}

void Runner::withResult(Delivery use) {
  const Run* shown = parts_.runs.selected();
  if (shown != nullptr && shown->result && isCurrent(*shown)) return use(*shown);
  const auto queued = std::ranges::find_if(queue_, [&](const Request& request) {
    return request.fixed && request.fixed->settings == parts_.editor.settings();
  });
  if (jobRun() != nullptr && isCurrent(*jobRun())) {
    job_->deliveries.push_back(std::move(use));
  } else if (queued != queue_.end()) {
    queued->deliveries.push_back(std::move(use));
  } else {
    sketcher_.cancel();
    dropUnawaited();
    const bool ready = parts_.editor.subject().data && !parts_.reader.busy() &&
                       !lacksFile(psfsOf(parts_.editor.settings().recipe));
    queue_.push_back({.draft = true,
                      .fixed = ready ? std::optional(editorsBasis()) : std::nullopt,
                      .deliveries = {std::move(use)}});
  }
  if (job_) job_->worker->resume();
  advance();
}

bool Runner::resultAwaited() const {
  return (job_ && !job_->deliveries.empty()) ||
         std::ranges::any_of(queue_,
                             [](const Request& request) { return !request.deliveries.empty(); });
}

}  // namespace proxlens::ui
