// The part of Runner that carries a request out.
#include <utility>

#include "ui/session/first_settings.h"
#include "ui/session/run_text.h"
#include "ui/session/runner.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

QString methodName(const Recipe& recipe) {
  return toQString(recipe.method.entry().title);
}

}  // namespace

Runner::Basis Runner::editorsBasis() const {
  return {parts_.editor.settings(), parts_.editor.subject(), parts_.blur.known()};
}

void Runner::advance() {
  if (!job_ && !queue_.empty() && !parts_.reader.busy()) {
    if (const auto adopted = std::exchange(queue_.front().adopted, {})) parts_.adopt(*adopted);
    const Editor& editor = parts_.editor;
    const Settings& settings = editor.settings();
    const bool fixed = !queue_.empty() && queue_.front().fixed;
    const auto refuse = [&](const QString& why) {
      parts_.notices.add(Cause::run, why);
      giveUp();
    };
    if (job_ || queue_.empty()) {
      // A slot has started or dropped the request meanwhile.
    } else if (!editor.document()) {
      refuse(tr("There is no picture to restore. Open one, or choose a sample."));
    } else if (!fixed && (lacksFile(psfsOf(settings.recipe)) ||
                          (settings.simulation && lacksFile(settings.simulation->psfs)))) {
      refuse(tr("Choose the file that holds the PSF."));
    } else if (fixed || editor.subject().data) {
      Request next = std::move(queue_.front());
      queue_.pop_front();
      launch(std::move(next));
    } else if (!editor.simulating()) {
      parts_.editor.makeData();
    }
  }
  emit parts_.announce.stateChanged();
}

void Runner::launch(Request request) {
  RunList& runs = parts_.runs;
  const Basis basis = request.fixed ? *std::move(request.fixed) : editorsBasis();
  for (std::size_t index = runs.all().size(); index-- > 0;) {
    const Run& run = runs.all()[index];
    if (!run.draft || (run.result && !request.replacesDraft)) continue;
    Run draft = runs.take(run.number);
    if (draft.result) replacedDraft_ = std::move(draft);
  }
  const int number = runs.append({.name = request.name.isEmpty() ? methodName(basis.settings.recipe)
                                                                 : request.name,
                                  .draft = request.draft,
                                  .settings = basis.settings,
                                  .subject = basis.subject})
                         .number;

  Worker::Task task{number,      basis.subject, basis.settled.value_or(basis.settings.recipe),
                    basis.known, request.steps, basis.decisions};
  workers_.push_back(std::make_unique<Worker>(std::move(task), parts_.view.request(), turn_));
  job_ = Job{workers_.back().get(), std::move(request.deliveries), tr("Preparing")};
  collector_.start();

  parts_.notices.withdraw({Cause::run});
  parts_.view.followRun(number);
  runs.select(number);
  if (!request.draft) parts_.view.setSketch({});
  parts_.view.setStepSnapshot(nullptr);
  emit parts_.announce.runStarted(number);
  if (jobRun() != nullptr) sketcher_.sketchAhead(*jobRun());
}

void Runner::collect() {
  // By index: a slot may start a worker, or run the event loop and so re-enter this function.
  for (std::size_t i = 0; i < workers_.size(); ++i) {
    WorkerUpdate update = workers_[i]->take();
    const int number = workers_[i]->run();
    const bool isJob = job_ && job_->worker == workers_[i].get();
    if (update.restarted && parts_.runs.selected() == parts_.runs.find(number))
      parts_.runs.setCursor({});
    if (Run* run = parts_.runs.edit(number)) absorb(*run, update);
    if (isJob && jobRun() != nullptr) showProgress(*jobRun(), update);
    if (!update.ended) continue;
    std::optional<Job> ended =
        job_ && job_->worker->run() == number ? std::exchange(job_, std::nullopt) : std::nullopt;
    std::erase_if(workers_, [number](const auto& worker) { return worker->run() == number; });
    --i;
    conclude(number, update, std::move(ended));
  }
  if (workers_.empty()) collector_.stop();
}

// It announces nothing, so `run` stays valid.
void Runner::absorb(Run& run, WorkerUpdate& update) {
  RunList& runs = parts_.runs;
  if (update.restarted) {
    run.trace.clear();
    run.bestRow.reset();
    run.timeline = {};
  }
  if (!update.psf.empty()) run.psf = update.psf;
  if (update.blur) {
    if (const auto& verdict = update.blur->report.verdict)
      run.verdict = std::make_shared<const Verdict>(*verdict);
    parts_.blur.remember(run, *update.blur);
  }
  if (update.resolved) {
    run.resolved = update.resolved;
    if (run.name == runs.freeName(methodName(run.settings.recipe), run.number)) {
      run.name = runs.nameByDifference(run);
    }
    run.colour = runs.freeColour(run);
    run.decisions = update.decisions;
    run.stars = update.stars;
    run.parts = update.parts;
    runs.noteResolved(run);
    sketcher_.learnFrom(run);
  }
  for (const TraceRow& row : update.rows) run.append(row);
  for (Frame& frame : update.frames) run.timeline.add(std::move(frame));
  if (update.frames.empty()) return;
  if (replacedDraft_) replacedDraft_->timeline = {};
  runs.thinTimelines();
}

void Runner::showProgress(const Run& run, const WorkerUpdate& update) {
  if (update.stage) {
    job_->stage = *update.stage;
    job_->fraction = update.fraction;
  }
  const bool overtaken = Sketcher::isOvertaken(run) || state() == State::paused;
  if (state() == State::running && (update.resolved || (!update.psf.empty() && !run.resolved)))
    sketcher_.sketchAhead(run);
  if (!update.psf.empty()) parts_.blur.showThatOf(run);
  if (update.resolved || update.restarted) emit parts_.announce.runsChanged();
  if (update.stage || !update.rows.empty()) emit parts_.announce.progressed();
  if (update.preview) {
    parts_.view.addIterate(*update.preview);
    if (overtaken) parts_.view.setSketch({});
  }
  if (update.snapshot) parts_.view.setStepSnapshot(update.snapshot);
}

// `job` is nothing where the run had been released.
void Runner::conclude(int number, const WorkerUpdate& update, std::optional<Job> job) {
  Run* run = parts_.runs.edit(number);
  // A draft that was cut short stays until the next replaces it, but is no result.
  const bool superseded = run != nullptr && run->draft && !job;
  const bool finished = run != nullptr && update.result && !superseded;
  std::vector<std::string> warnings;
  if (finished) {
    run->result = update.result;
    // Only now is it known which row is the last. It has an SSIM, and measures the final picture.
    run->trace.clear();
    run->bestRow.reset();
    for (const TraceRow& row : run->result->trace) run->append(row);
    warnings = warningsOf(*run);
    replacedDraft_.reset();
    if (!run->draft) parts_.editor.setModified(true);
  }
  if (job) {
    sketcher_.cancel();
    parts_.view.followRun(0);
    parts_.view.setSketch({});
  }
  if (finished) {
    emit parts_.announce.runsChanged();
    emit parts_.announce.pictureChanged();
    if (job) {
      parts_.notices.add(Cause::run, warnings);
      deliver(number, job->deliveries);
    }
    emit parts_.announce.runFinished(number);
  } else {
    if (parts_.runs.find(number) != nullptr && !(superseded && state() != State::idle))
      dropUnfinished(number);
    if (job) reportUndelivered(job->deliveries);
  }
  if (job && !update.failure.isEmpty()) {
    parts_.notices.add(Cause::run, update.failure);
    giveUp();
  }
  advance();
}

void Runner::deliver(int number, const std::vector<Delivery>& deliveries) {
  for (const Delivery& use : deliveries) {
    try {
      if (const Run* run = parts_.runs.find(number)) use(*run);
    } catch (...) {
      parts_.notices.add(Cause::saving, currentFailure());
    }
  }
}

void Runner::dropUnfinished(int number) {
  RunList& runs = parts_.runs;
  int shown = runs.selected() != nullptr ? runs.selected()->number : 0;
  runs.take(number);
  if (replacedDraft_ && !job_) runs.insert(*std::exchange(replacedDraft_, {}));
  if (shown == number) {
    const bool fits =
        !runs.all().empty() && runs.all().back().subject.data == parts_.editor.subject().data;
    shown = fits ? runs.all().back().number : 0;
  }
  runs.select(shown);
}

}  // namespace proxlens::ui
