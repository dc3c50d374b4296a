#pragma once

#include <QString>
#include <algorithm>
#include <bit>
#include <memory>
#include <optional>
#include <vector>

#include "core/restore/restore.h"
#include "core/teaching/problem_constants.h"
#include "core/workflow/study/gap.h"
#include "ui/session/blur_estimate.h"
#include "ui/session/document.h"
#include "ui/session/timeline.h"

namespace proxlens::ui {

// One restoration, under way or done.
struct Run {
  int number = 0;  // Never used twice in a session.
  QString name;    // Show it as plain text.
  int colour = 0;  // For Theme::series.
  // Started by Live, and replaced by the next run unless it is kept.
  bool draft = false;
  Settings settings;
  Subject subject;

  std::optional<Recipe> resolved;   // Once every auto is settled.
  std::vector<Decision> decisions;  // Why they became that.
  std::vector<UsedStar> stars;
  int parts = 1;
  Blur psf;
  SharedVerdict verdict;        // Where this run searched for the blur.
  std::vector<TraceRow> trace;  // Grows while the run goes on.
  std::optional<int> bestRow;   // Of the highest PSNR.
  Timeline timeline;
  std::shared_ptr<const Result> result;  // Null until the run ends.
  // F* of its objective, once a long run has looked for it.
  std::optional<MinimumEstimates> reference;
  // L, μ and ‖x₀ − x*‖, once its bound has been wanted.
  std::optional<ProblemConstants> constants;

  // Whether these settings would give its pixels: they are its own, perhaps with autos spelt out.
  bool matchesSettings(const Settings& wanted) const;
  // From 0 to 1, once it has begun to iterate.
  double progress() const;
  void append(const TraceRow& row);
  // Becomes the record of a result that was computed elsewhere.
  void take(std::shared_ptr<const Result> finished);
  // The restored image, sharing the result; null until the run ends.
  SharedImage image() const { return result ? SharedImage(result, &result->image) : nullptr; }
};

// Four times in each doubling of the count, which is enough for a curve and costs little.
inline bool isSsimDue(int iteration) {
  return iteration % std::max(std::bit_floor(static_cast<unsigned>(iteration)) / 4, 1U) == 0;
}

// One iteration from inside.
struct StepSnapshot {
  int run = 0;  // Run::number.
  TraceRow row;
  TraceRow previous;  // The same as `row` at iteration 0.
  StepDetail detail;
  Picture iterate;
};

}  // namespace proxlens::ui
