#pragma once

#include "core/workflow/study/study.h"
#include "core/workflow/study/sweep_axis.h"

namespace proxlens {

constexpr int mostSweepCells = 400;

// How one combination of values did. A figure that the model or the inputs lack is NaN.
struct SweepCell {
  std::vector<double> values;  // One for each axis.
  Recipe recipe;               // Resolved.
  Record total;
  StopReason reason = StopReason::converged;
  double psnr = 0;
  double ssim = 0;
  double relativeError = 0;
  double penalty = 0;      // The prior without its weight. Against the fit it draws the L-curve.
  double discrepancy = 0;  // The misfit over what the noise alone would give.
};

struct Sweep {
  Recipe base;                   // What every run shares, with its autos settled.
  std::vector<SweepAxis> axes;   // With their values.
  std::vector<SweepCell> cells;  // The first axis runs fastest. A stopped sweep has fewer.
  Report report;                 // Of the base.

  std::size_t plannedCells() const;
  std::vector<double> valuesAt(std::size_t cell) const;
  // The cell of the highest PSNR; nothing without a truth.
  std::optional<std::size_t> best() const;
};

class SweepObserver : public StudyObserver {
 public:
  virtual void began(const Sweep& /*sweep*/) {}
  // The sweep's last cell is new. Its picture is not kept beyond this call.
  virtual void advanced(const Sweep& /*sweep*/, const Image& /*picture*/) {}
};

// Restores once for each combination of one or two settings. The autos are settled first and then
// held, and each run starts afresh, so a cell's recipe gives that cell's pixels.
// Throws InputError before any solving.
Sweep sweep(const Inputs& inputs, const Recipe& recipe, std::vector<SweepAxis> axes,
            const std::optional<Region>& region, SweepObserver& observer,
            const std::stop_token& stop = {});

// The recipe with the choices that the sweep varied as they were in one cell.
Recipe adopting(Recipe recipe, const Sweep& sweep, std::size_t cell);

// Whether adopting a cell into `now` still gives that cell's picture, where the sweep was made from
// `asked`. It has at least one cell.
bool sweepHolds(const Sweep& sweep, const Recipe& asked, const Recipe& now);

// A header and a line for each cell.
std::string sweepCsv(const Sweep& sweep);

}  // namespace proxlens
