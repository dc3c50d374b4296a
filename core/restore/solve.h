#pragma once

#include <stop_token>

#include "core/restore/inputs.h"
#include "core/restore/observer.h"
#include "core/restore/plan.h"

namespace proxlens {

struct Result {
  Image image;    // The data's layout, type, alpha and metadata, with the recipe as provenance.
  Blur psf;       // One channel, or one for each.
  Recipe recipe;  // That of the plan, with where it was stopped: running it gives the same pixels.
  std::vector<TraceRow> trace;
  StopReason reason = StopReason::converged;
  Record total;  // The last record; over several parts, their sums and the most iterations.
  Report report;
  Array<double> patch;  // A region as it was solved, before it was faded in. Empty where not kept.
};

// Carries a plan out. `report` has what was found on the way to it. A stopped run returns its last
// iterate, or the data if it had not begun. Throws InputError where the start or the truth does not
// fit.
Result solve(const Inputs& inputs, const Plan& plan, Observer& observer,
             const std::stop_token& stop = {}, Report report = {});

// The part of `solve` for a plan with a region. It takes in the PSF's reach around the region,
// where some of its light fell, and the trace is that of this wider part. The observer and the
// result see the whole frame.
Result solveRegion(const Inputs& inputs, const Plan& plan, Observer& observer,
                   const std::stop_token& stop, Report report);

// The part of `solve` for a plan with a binning, which fills in the result's pixels and its trace.
// That is of the blocks, but for its last row. The observer sees the whole frame.
void solveBinned(const Inputs& inputs, const Plan& plan, Observer& observer,
                 const std::stop_token& stop, Result& result);

// Makes the row's errors those of this picture.
void measureRow(TraceRow& row, const Array<double>& picture, const Array<double>& truth,
                double peak, bool withSsim);

// The result of a region under the other setting of `cropped`, with no solve. Nothing where the
// region as it was solved is no longer known.
std::optional<Result> recropped(const Result& result, const Image& data);

// Whether it was stopped before its first iteration. Its picture is then the data, and its PSF and
// recipe may be first guesses, so none of it is saved or kept.
inline bool stoppedAtStart(const Result& result) {
  return result.reason == StopReason::stopped && result.total.iteration == 0;
}

// Counts the end of one more part in the result's total and reason.
void addOutcome(Result& result, const Record& last, StopReason reason);

}  // namespace proxlens
