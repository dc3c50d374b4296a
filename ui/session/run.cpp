#include "ui/session/run.h"

#include <cmath>

#include "core/model/priors/learned.h"
#include "core/recipe/autos.h"

namespace proxlens::ui {

bool Run::matchesSettings(const Settings& wanted) const {
  if (wanted.simulation != settings.simulation) return false;
  return wanted.recipe == settings.recipe ||
         (resolved && spellsOut(wanted.recipe, settings.recipe, *resolved));
}

double Run::progress() const {
  const TraceRow& last = trace.back();
  double done = 1.0 * last.record.iteration / std::max(1, resolved->iterations.value_or(1));
  if (last.record.round > 0)
    return (last.part +
            std::fmax(done, (last.record.round - 1.0) / roundsOf(resolved->channels[0].prior))) /
           parts;
  // Most runs end on their tolerance, so compare the relative fall in F with it on a log scale.
  const int back = std::min(last.record.iteration, 10);
  const double earlier = trace[trace.size() - 1 - back].record.objective;
  const double fall = std::abs(earlier / last.record.objective - 1) / back;
  const double tolerance = resolved->tolerance.value_or(0);
  if (tolerance > 0 && fall < 1)
    done = std::fmax(done, std::pow(std::log(fall) / std::log(tolerance), 2));
  return (last.part + std::min(1.0, done)) / parts;
}

void Run::append(const TraceRow& row) {
  // The PSNRs of different parts are not comparable, so only a run of one part has a best row.
  if (parts == 1 && row.psnr > (bestRow ? trace[*bestRow].psnr : -HUGE_VAL)) {
    bestRow = static_cast<int>(trace.size());
  }
  trace.push_back(row);
}

void Run::take(std::shared_ptr<const Result> finished) {
  result = std::move(finished);
  resolved = result->recipe;
  decisions = result->report.decisions;
  stars = result->report.stars;
  psf = result->psf;
  parts = result->trace.empty() ? 1 : result->trace.back().part + 1;
  trace.clear();
  bestRow.reset();
  reference.reset();
  constants.reset();
  for (const TraceRow& row : result->trace) append(row);
}

}  // namespace proxlens::ui
