#include "ui/session/worker.h"

#include "ui/session/background.h"
#include "ui/theme/labels.h"
#include "ui/viewer/share.h"

namespace proxlens::ui {
namespace {

using namespace std::chrono_literals;

// Up to this many values a preview holds the whole picture, so every view can follow the run.
constexpr Index smallPicture = Index{1} << 20;

Picture pictureOf(const Iterate& iterate, const Image& data, const Region& region, int stride) {
  return partOf(data, iterate.pixels(region, stride), region, stride, iterate.firstChannel());
}

}  // namespace

Worker::Worker(Task task, const ViewRequest& view, std::mutex& turn)
    : task_(std::move(task)),
      view_(view),
      steps_(task_.steps),
      thread_([this, &turn] { work(turn); }) {}

WorkerUpdate Worker::take() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(update_, {});
}

void Worker::setView(const ViewRequest& view) {
  const std::scoped_lock lock(mutex_);
  view_ = view;
  viewChanged_ = true;
  woken_.notify_all();
}

void Worker::pause() {
  const std::scoped_lock lock(mutex_);
  steps_ = 0;
}

void Worker::step() {
  const std::scoped_lock lock(mutex_);
  steps_ = steps_.value_or(0) + 1;
  woken_.notify_all();
}

void Worker::resume() {
  const std::scoped_lock lock(mutex_);
  steps_.reset();
  woken_.notify_all();
}

bool Worker::paused() const {
  const std::scoped_lock lock(mutex_);
  return steps_.has_value() && !stopping();
}

bool Worker::resting() const {
  const std::scoped_lock lock(mutex_);
  return waiting_ && steps_ == 0 && update_.rows.empty() && !update_.preview && !stopping();
}

Report Worker::completed(const Report& report) const {
  Report whole{.decisions = task_.decisions, .marks = report.marks};
  whole.append(report);
  return whole;
}

void Worker::work(std::mutex& turn) {
  std::shared_ptr<const Result> result;
  QString failure;
  try {
    const std::scoped_lock myTurn(turn);
    Inputs inputs = task_.subject.inputs(task_.recipe);
    if (task_.blur) inputs.blur = &*task_.blur;
    if (!stopping()) {
      Result made = restore(inputs, task_.recipe, *this, stop_.get_token());
      made.report = completed(made.report);
      if (!made.trace.empty() && !stoppedAtStart(made)) result = share(std::move(made));
    }
  } catch (...) {
    failure = currentFailure();
  }
  const std::scoped_lock lock(mutex_);
  if (std::optional<Frame> best = recorder_.finish()) update_.frames.push_back(*std::move(best));
  update_.result = std::move(result);
  update_.failure = failure;
  update_.ended = true;
}

void Worker::preparing(std::string_view stage, double fraction) {
  const std::scoped_lock lock(mutex_);
  update_.stage = toQString(stage);
  update_.fraction = fraction;
}

void Worker::psfChanged(const Blur& psf) {
  const std::scoped_lock lock(mutex_);
  update_.psf = psf;
}

void Worker::blurChosen(const ChosenBlur& blur) {
  const std::scoped_lock lock(mutex_);
  update_.blur = blur;
}

void Worker::resolved(const Recipe& recipe, const Report& report, int parts) {
  if (stopping()) return;  // Once stopped, the autos are only first guesses.
  const std::scoped_lock lock(mutex_);
  update_.resolved = recipe;
  update_.decisions = completed(report).decisions;
  update_.stars = report.stars;
  update_.parts = parts;
  update_.stage = QString();
}

void Worker::restarted() {
  recorder_ = {};
  const std::scoped_lock lock(mutex_);
  update_ = {.restarted = true};
}

bool Worker::wantsTrials() const {
  const std::scoped_lock lock(mutex_);
  return view_.detail || steps_.has_value();
}

void Worker::iterated(const TraceRow& row, const Iterate& iterate) {
  if (row.record.iteration == 0) previous_ = row;
  std::unique_lock lock(mutex_);
  if (steps_ > 0 && row.record.iteration > 0) --*steps_;
  ViewRequest view = view_;
  const bool due = !update_.preview && Clock::now() >= nextPreview_;
  update_.rows.push_back(row);
  lock.unlock();

  record(row, iterate, view);
  // Any step may prove to be the last, so on a small picture every step's arrays are captured.
  const bool everyStep = view.detail && task_.subject.data->shape().size() <= smallPicture / 3;
  if (due || everyStep) show(row, iterate, view, view.detail);

  lock.lock();
  while (steps_ == 0 && !stopping()) {
    view = view_;
    viewChanged_ = false;
    lock.unlock();
    show(row, iterate, view, view.detail || task_.subject.data->shape().size() <= smallPicture);
    lock.lock();
    waiting_ = true;
    woken_.wait(lock, stop_.get_token(), [this] { return steps_ != 0 || viewChanged_; });
    waiting_ = false;
  }
  previous_ = row;
}

void Worker::record(const TraceRow& row, const Iterate& iterate, const ViewRequest& view) {
  std::vector<Frame> frames = recorder_.record(row, iterate, *task_.subject.data, view.timelineCap);
  const std::scoped_lock lock(mutex_);
  for (Frame& frame : frames) update_.frames.push_back(std::move(frame));
}

void Worker::show(const TraceRow& row, const Iterate& iterate, const ViewRequest& view,
                  bool withDetail) {
  const Clock::time_point start = Clock::now();
  const Image& data = *task_.subject.data;
  const bool whole = data.shape().size() <= smallPicture || !view.viewportFits(data.shape());
  Picture preview = whole ? pictureOf(iterate, data, wholeRegion(data.shape()), 1)
                          : pictureOf(iterate, data, view.viewport, view.stride);
  std::shared_ptr<const StepSnapshot> snapshot;
  if (withDetail) {
    snapshot = std::make_shared<const StepSnapshot>(
        StepSnapshot{task_.run, row, previous_, iterate.detail(), preview});
  }
  // Previews may take a tenth of the run's time at most.
  nextPreview_ = start + std::max<Clock::duration>(30ms, 10 * (Clock::now() - start));
  const std::scoped_lock lock(mutex_);
  update_.preview = std::move(preview);
  if (snapshot) update_.snapshot = std::move(snapshot);
}

}  // namespace proxlens::ui
