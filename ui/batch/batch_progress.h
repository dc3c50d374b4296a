#pragma once

#include <mutex>
#include <utility>

#include "core/workflow/batch/batch.h"

namespace proxlens::ui {

// What the batch's thread has done, for the window to collect at its own pace.
class BatchProgress final : public BatchObserver {
 public:
  struct News {
    std::vector<std::pair<std::string, BatchOutcome>> finished;  // By input, since last asked.
    std::string input;                                           // The one under way, if any.
    std::string stage;                                           // Empty once it iterates.
    int iteration = 0;
  };

  News collect() {
    const std::scoped_lock lock(mutex_);
    return {std::exchange(news_.finished, {}), news_.input, news_.stage, news_.iteration};
  }

  void planned(const std::vector<BatchItem>& items) override { items_ = items; }
  void starting(std::size_t index) override {
    const std::scoped_lock lock(mutex_);
    news_.input = items_[index].input;
    news_.stage = "Reading";
  }
  void preparing(std::string_view stage, double) override {
    const std::scoped_lock lock(mutex_);
    news_.stage = stage;
  }
  void iterated(const TraceRow& row, const Iterate&) override {
    const std::scoped_lock lock(mutex_);
    news_.stage.clear();
    news_.iteration = row.record.iteration;
  }
  void finished(std::size_t, const BatchOutcome& outcome) override {
    const std::scoped_lock lock(mutex_);
    news_.finished.emplace_back(std::exchange(news_.input, {}), outcome);
  }

 private:
  std::vector<BatchItem> items_;  // Of the batch's thread alone.
  std::mutex mutex_;
  News news_;
};

}  // namespace proxlens::ui
