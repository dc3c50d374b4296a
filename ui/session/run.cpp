#include "ui/session/run.h"

#include <cmath>

namespace proxlens::ui {

void Run::append(const TraceRow& row) {
  // Parts have no best in common.
  if (parts == 1 && row.psnr > (bestRow ? trace[*bestRow].psnr : -HUGE_VAL)) {
    bestRow = static_cast<int>(trace.size());
  }
  trace.push_back(row);
}

void Run::take(std::shared_ptr<const Result> finished) {
  result = std::move(finished);
  resolved = result->recipe;
  psf = result->psf.empty() ? nullptr : SharedArray(result, &result->psf);
  parts = result->trace.empty() ? 1 : result->trace.back().part + 1;
  trace.clear();
  bestRow.reset();
  for (const TraceRow& row : result->trace) append(row);
}

}  // namespace proxlens::ui
