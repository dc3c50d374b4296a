#pragma once

#include "ui/session/run.h"
#include "ui/session/studies.h"

namespace proxlens::ui {

// All of a session that lasts: the picture, the settings, the finished runs without their
// timelines, the estimated blur and the studies.
struct Project {
  Subject subject;
  Settings settings;
  std::vector<Run> runs;
  int selected = 0;  // A Run::number, or 0.
  std::optional<BlurEstimate> estimate;
  std::optional<SweepRecord> sweep;
  std::optional<RaceRecord> race;
};

}  // namespace proxlens::ui
