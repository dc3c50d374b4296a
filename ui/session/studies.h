#pragma once

#include <QImage>
#include <stop_token>

#include "core/workflow/study/race.h"
#include "core/workflow/study/sweep.h"
#include "ui/session/editor.h"

namespace proxlens::ui {

// What a sweep or a race was made on.
struct StudyBasis {
  Subject subject;
  Settings settings;
  std::optional<Region> region;
};

struct SweepRecord {
  StudyBasis basis;
  Sweep sweep;
  std::vector<QImage> pictures;  // One for each cell.
};

struct Racer {
  Choice method;
  QImage picture;
  int colour = 0;
  std::optional<int> run;  // Its number among the session's runs.
};

struct RaceRecord {
  StudyBasis basis;
  std::vector<Racer> racers;
  Standings standings;  // With a result for each racer.
};

// The last sweep and the last race, which a project keeps, and the studies that are under way.
class Studies {
 public:
  Studies(SessionSignals& announce, Editor& editor);

  const std::optional<SweepRecord>& sweep() const { return sweep_; }
  const std::optional<RaceRecord>& race() const { return race_; }
  void keep(SweepRecord record);
  void keep(RaceRecord record);
  // Those of a project.
  void load(std::optional<SweepRecord> sweep, std::optional<RaceRecord> race);

  // A page says when its work begins and ends, so that Stop reaches it.
  void began(const void* page, std::stop_source stop);
  void ended(const void* page);
  bool running() const { return !running_.empty(); }
  void stop();

 private:
  void noteChange();

  SessionSignals& announce_;
  Editor& editor_;
  std::optional<SweepRecord> sweep_;
  std::optional<RaceRecord> race_;
  std::map<const void*, std::stop_source> running_;
};

}  // namespace proxlens::ui
