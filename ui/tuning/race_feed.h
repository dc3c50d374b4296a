#pragma once

#include <QCoreApplication>
#include <QImage>
#include <chrono>

#include "ui/session/run.h"
#include "ui/session/timeline_recorder.h"
#include "ui/tuning/study_page.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {

// Gathers each racer's new rows for the window, and now and then its picture.
class RaceFeed final : public StudyMailbox, public StudyObserver {
  Q_DECLARE_TR_FUNCTIONS(RaceFeed)

 public:
  struct Lane {
    std::vector<TraceRow> rows;
    QImage picture;
    std::chrono::steady_clock::time_point pictured;
  };

  // The race is on this region of the data, which must last as long as the race. The racers'
  // timelines share `timelineCap` bytes, which must be 0 unless the region is the whole.
  RaceFeed(std::size_t racers, const Image& data, const Region& region, const Display& display,
           std::size_t timelineCap);

  void preparing(std::string_view what, double done) override;
  void planned(const std::vector<Recipe>& recipes) override;
  void iterated(const TraceRow& row, const Iterate& iterate) override;
  bool wantsResidual() const override { return true; }
  bool wantsSsim(int iteration) const override { return isSsimDue(iteration); }

  Timeline takeTimeline(std::size_t racer);  // Once the race is over.

  // Read these under the mutex.
  std::vector<Lane> lanes;
  std::optional<Recipe> model;

 private:
  struct Recording {
    TimelineRecorder recorder;
    Timeline timeline;
    int rows = 0;
    std::optional<int> bestRow;
    double bestPsnr = -1e300;
  };

  QImage pictureOf(const Iterate& iterate) const;
  void record(Recording& recording, const TraceRow& row, const Iterate& iterate) const;

  const Image& data_;
  Shape frame_;
  Display display_;
  std::vector<Recording> recordings_;
  std::size_t capOfEach_;
  double rows_ = 0;
  double plannedRows_ = 1;
};

}  // namespace proxlens::ui
