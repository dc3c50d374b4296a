#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "ui/session/live_view.h"
#include "ui/session/run.h"
#include "ui/session/timeline_recorder.h"

namespace proxlens::ui {

// What a worker has done since it was last asked.
struct WorkerUpdate {
  bool restarted = false;  // What came before this update belongs to a plan that was rejected.
  std::optional<QString> stage;
  double fraction = 0;
  Blur psf;
  std::optional<ChosenBlur> blur;
  std::optional<Recipe> resolved;
  std::vector<Decision> decisions;
  std::vector<UsedStar> stars;
  int parts = 1;
  std::vector<TraceRow> rows;
  std::vector<Frame> frames;
  std::optional<Picture> preview;
  std::shared_ptr<const StepSnapshot> snapshot;
  bool ended = false;
  std::shared_ptr<const Result> result;  // Null where it failed, or was stopped before it began.
  QString failure;
};

// One restoration on a thread of its own. It appends every row, overwrites one preview, and waits
// for the window only while it is paused.
class Worker final : private Observer {
 public:
  struct Task {
    int run = 0;
    Subject subject;
    Recipe recipe;
    std::optional<ChosenBlur> blur;  // An earlier estimate that need not be made again.
    std::optional<int> steps;        // Where given, it pauses after so many iterations.
    std::vector<Decision>
        decisions;  // What was chosen on the way to that recipe, if it is a plan's.
  };

  // Workers that share `turn` solve one after another, so that their memory never adds up.
  Worker(Task task, const ViewRequest& view, std::mutex& turn);
  ~Worker() override { stop(); }

  int run() const { return task_.run; }
  WorkerUpdate take();
  void setView(const ViewRequest& view);

  void pause();
  void step();
  void resume();
  void stop() { stop_.request_stop(); }
  bool stopping() const { return stop_.stop_requested(); }
  bool paused() const;   // Asked to pause.
  bool resting() const;  // Paused, with every step done and all its updates taken.

 private:
  using Clock = std::chrono::steady_clock;

  Report completed(const Report& report) const;
  void work(std::mutex& turn);
  void record(const TraceRow& row, const Iterate& iterate, const ViewRequest& view);
  void show(const TraceRow& row, const Iterate& iterate, const ViewRequest& view, bool withDetail);

  void preparing(std::string_view stage, double fraction) override;
  void psfChanged(const Blur& psf) override;
  void blurChosen(const ChosenBlur& blur) override;
  void resolved(const Recipe& recipe, const Report& report, int parts) override;
  void restarted() override;
  void iterated(const TraceRow& row, const Iterate& iterate) override;
  bool wantsTrials() const override;
  bool wantsResidual() const override { return true; }
  bool wantsSsim(int iteration) const override { return isSsimDue(iteration); }

  const Task task_;
  std::stop_source stop_;

  // Shared by both threads.
  mutable std::mutex mutex_;
  std::condition_variable_any woken_;
  WorkerUpdate update_;
  ViewRequest view_;
  bool viewChanged_ = false;
  std::optional<int> steps_;  // Left before it rests; nothing while it runs freely.
  bool waiting_ = false;

  // The worker's own.
  TimelineRecorder recorder_;
  TraceRow previous_;
  Clock::time_point nextPreview_;

  std::jthread thread_;  // Last, so that it ends before the rest goes.
};

}  // namespace proxlens::ui
