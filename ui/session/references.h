#pragma once

#include <atomic>
#include <set>

#include "ui/session/runner.h"
#include "ui/session/studies.h"

namespace proxlens::ui {

// Whether both minimise the same F on the same data.
bool shareObjective(const Run& first, const Run& second);

// Whether a resolved run minimises one F over the whole picture, as a theorem assumes.
bool solvesOneProblem(const Run& run);

// F* of the runs' objectives. While it is wanted, a long run finds that of the selected run
// whenever nothing else is being solved. The constants of their bounds are then found likewise.
class References {
 public:
  References(SessionSignals& announce, Notices& notices, RunList& runs, const Runner& runner,
             const Studies& studies);

  // From all the runs of its objective, and the best reference that they or the last race have.
  GapScale gapsOf(const Run& run) const;

  bool wanted() const { return wanted_; }
  void setWanted(bool on);  // Opening a picture turns it off.
  // By one of the plots, which is only told apart by its address. It counts while F* is wanted.
  void setConstantsWanted(const void* plot, bool on);
  bool busy() const { return due_.isActive() || finder_.busy(); }
  // From 0 to 1; nothing unless a long run is under way.
  std::optional<double> progress() const;
  // To the run that has this result, and all others of its objective.
  void give(const Result& result, const MinimumEstimates& minima);

 private:
  const Run* runOf(const Result* result) const;
  void follow();
  void start(const Run& run);
  void finish(const MinimumEstimates& minima);
  void measure(const Run& run);
  void finishMeasuring(const ProblemConstants& constants);

  SessionSignals& announce_;
  RunList& runs_;
  const Runner& runner_;
  const Studies& studies_;
  bool wanted_ = false;
  std::set<const void*> wantingConstants_;
  std::shared_ptr<const Result> sought_;  // That whose F* or constants are being found.
  std::shared_ptr<std::atomic<double>> fraction_;
  QTimer due_;
  QTimer ticker_;
  Background finder_;
};

// Notes how far a long run has come, for the window's thread to read.
class FractionNoter final : public Observer {
 public:
  explicit FractionNoter(std::atomic<double>& fraction) : fraction_(fraction) {}

  void preparing(std::string_view, double done) override { fraction_ = done; }

 private:
  std::atomic<double>& fraction_;
};

}  // namespace proxlens::ui
