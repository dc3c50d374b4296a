#include "ui/session/worker.h"

#include <cmath>

#include "ui/session/background.h"
#include "ui/session/share.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

using namespace std::chrono_literals;

// Up to this many values a preview holds the whole picture, so every view can follow the run.
constexpr Index smallPicture = Index{1} << 20;

Picture pictureOf(const Iterate& iterate, const Image& data, const Region& region, int stride) {
  return partOf(data, iterate.pixels(region, stride), region, stride, iterate.firstChannel());
}

}  // namespace

Worker::Worker(Task task, const Wishes& wishes, std::mutex& turn)
    : task_(std::move(task)),
      wishes_(wishes),
      steps_(task_.steps),
      thread_([this, &turn] { work(turn); }) {}

News Worker::take() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(news_, {});
}

void Worker::wish(const Wishes& wishes) {
  const std::scoped_lock lock(mutex_);
  wishes_ = wishes;
  wishesChanged_ = true;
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
  return waiting_ && steps_ == 0 && news_.rows.empty() && !news_.preview && !stopping();
}

void Worker::work(std::mutex& turn) {
  std::shared_ptr<const Result> result;
  QString failure;
  try {
    const std::scoped_lock myTurn(turn);
    Inputs inputs = task_.subject.inputs(task_.recipe);
    if (task_.psf) inputs.psf = task_.psf.get();
    if (!stopping()) {
      Result made = restore(inputs, task_.recipe, *this, stop_.get_token());
      if (!made.trace.empty()) result = share(std::move(made));
    }
  } catch (...) {
    failure = currentFailure();
  }
  const std::scoped_lock lock(mutex_);
  if (best_) news_.frames.push_back(*std::move(best_));
  news_.result = std::move(result);
  news_.failure = failure;
  news_.ended = true;
}

void Worker::preparing(std::string_view stage, double fraction) {
  const std::scoped_lock lock(mutex_);
  news_.stage = toQString(stage);
  news_.fraction = fraction;
}

void Worker::psfChanged(const Array<double>& psf) {
  auto copy = std::make_shared<const Array<double>>(psf);
  const std::scoped_lock lock(mutex_);
  news_.psf = std::move(copy);
}

void Worker::judged(const Verdict& verdict) {
  auto copy = std::make_shared<const Verdict>(verdict);
  const std::scoped_lock lock(mutex_);
  news_.verdict = std::move(copy);
}

void Worker::resolved(const Recipe& recipe, int parts) {
  if (stopping()) return;  // What was chosen in a hurry is not worth keeping.
  const std::scoped_lock lock(mutex_);
  news_.resolved = recipe;
  news_.parts = parts;
  news_.stage = QString();
}

bool Worker::wantsTrials() const {
  const std::scoped_lock lock(mutex_);
  return wishes_.detail || steps_.has_value();
}

void Worker::iterated(const TraceRow& row, const Iterate& iterate) {
  if (row.record.iteration == 0) previous_ = row;
  std::unique_lock lock(mutex_);
  if (steps_ > 0 && row.record.iteration > 0) --*steps_;
  Wishes wishes = wishes_;
  const bool due = !news_.preview && Clock::now() >= nextPreview_;
  news_.rows.push_back(row);
  lock.unlock();

  record(row, iterate, wishes);
  // No step is known to be the last, so on a small picture each is kept from inside.
  const bool everyStep = wishes.detail && task_.subject.data->shape().size() <= smallPicture / 3;
  if (due || everyStep) show(row, iterate, wishes, wishes.detail);

  lock.lock();
  while (steps_ == 0 && !stopping()) {
    wishes = wishes_;
    wishesChanged_ = false;
    lock.unlock();
    show(row, iterate, wishes, wishes.detail || task_.subject.data->shape().size() <= smallPicture);
    lock.lock();
    waiting_ = true;
    woken_.wait(lock, stop_.get_token(), [this] { return steps_ != 0 || wishesChanged_; });
    waiting_ = false;
  }
  previous_ = row;
  ++rows_;
}

// Keeps every early iterate and ever fewer later ones, at a size that lets some thirty fit the cap.
void Worker::record(const TraceRow& row, const Iterate& iterate, const Wishes& wishes) {
  if (wishes.timelineCap == 0) return;
  if (row.record.iteration == 0) nextFrame_ = rows_;
  const bool scheduled = rows_ >= nextFrame_;
  const bool best = row.psnr > bestPsnr_;
  if (!scheduled && !best && !best_) return;

  const Image& data = *task_.subject.data;
  const double bytes = static_cast<double>(data.shape().size()) * sizeof(float);
  const double share = static_cast<double>(wishes.timelineCap) / 32;
  const int stride = static_cast<int>(std::ceil(std::sqrt(bytes / share)));
  std::optional<Frame> frame;
  if (scheduled || best)
    frame = {rows_, pictureOf(iterate, data, wholeRegion(data.shape()), stride)};
  if (scheduled) nextFrame_ = rows_ + 1 + row.record.iteration / (stride > 1 ? 6 : 30);
  if (best) bestPsnr_ = row.psnr;

  // The best so far is handed over only once the next proves worse.
  std::optional<Frame> peak = std::exchange(best_, best ? frame : std::nullopt);
  const std::scoped_lock lock(mutex_);
  if (peak && !best) news_.frames.push_back(*std::move(peak));
  if (scheduled) news_.frames.push_back(*std::move(frame));
}

void Worker::show(const TraceRow& row, const Iterate& iterate, const Wishes& wishes,
                  bool withDetail) {
  const Clock::time_point start = Clock::now();
  const Image& data = *task_.subject.data;
  const bool whole = data.shape().size() <= smallPicture || !wishes.viewportFits(data.shape());
  Picture preview = whole ? pictureOf(iterate, data, wholeRegion(data.shape()), 1)
                          : pictureOf(iterate, data, wishes.viewport, wishes.stride);
  std::shared_ptr<const StepSnapshot> snapshot;
  if (withDetail) {
    snapshot = std::make_shared<const StepSnapshot>(
        StepSnapshot{task_.run, row, previous_, iterate.detail(), preview});
  }
  // Previews may take a tenth of the run's time at most.
  nextPreview_ = start + std::max<Clock::duration>(30ms, 10 * (Clock::now() - start));
  const std::scoped_lock lock(mutex_);
  news_.preview = std::move(preview);
  if (snapshot) news_.snapshot = std::move(snapshot);
}

}  // namespace proxlens::ui
