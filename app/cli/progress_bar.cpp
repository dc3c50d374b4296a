#include "app/cli/progress_bar.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/model/priors/learned.h"

namespace proxlens::cli {

void ProgressBar::preparing(std::string_view stage, double fraction) {
  console_.progress(stage, fraction);
}

void ProgressBar::resolved(const Recipe& recipe, const Report&, int parts) {
  parts_ = parts;
  iterations_ = std::max(recipe.iterations.value_or(1), 1);
  tolerance_ = recipe.tolerance.value_or(0);
  seconds_ = recipe.seconds / parts;
  rounds_ = roundsOf(recipe.channels[0].prior);
}

void ProgressBar::iterated(const TraceRow& row, const Iterate&) {
  const Record& record = row.record;
  // The bar follows whichever limit is nearest, and never goes back.
  done_ = record.iteration == 0 ? 0 : std::max(done_, 1.0 * record.iteration / iterations_);
  if (seconds_ > 0) done_ = std::max(done_, record.seconds / seconds_);
  const double change = std::abs(1 - lastObjective_ / record.objective);
  if (record.round > 0) {
    done_ = std::max(done_, (record.round - 1.0) / rounds_);
  } else if (record.iteration > 0 && tolerance_ > 0 && change > tolerance_ && change < 1) {
    // Each further digit takes longer than the last, hence the cube.
    done_ = std::max(done_, 0.9 * std::pow(std::log(change) / std::log(tolerance_), 3));
  }
  lastObjective_ = record.objective;
  console_.progress(
      "Restoring", (row.part + std::min(done_, 1.0)) / parts_,
      fmt::format("iteration {}, objective {:.6g}", record.iteration, record.objective));
}

}  // namespace proxlens::cli
