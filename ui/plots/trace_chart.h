#pragma once

#include <memory>
#include <span>

#include "core/teaching/rate_bound.h"
#include "core/workflow/study/gap.h"
#include "ui/plots/chart.h"

namespace proxlens::ui {

enum class Quantity {
  objective,
  gap,  // (F − F*)/|F*|, on a logarithmic axis.
  psnr,
  ssim,
  relativeError,
  residual,
  steplength,
  backtracks,
  innerIterations,
  // Only a race has these.
  distance,
  gradientMapping,
};
enum class Abscissa { iteration, blurApplications, seconds };

QString title(Quantity quantity);
QString title(Abscissa abscissa);

struct NamedTrace {
  QString name;
  QColor colour;
  std::span<const TraceRow> rows;
  bool faint = false;
  // Shared by the traces of one objective. A trace without one has no gap.
  std::shared_ptr<const GapScale> gaps;
  // Null unless bounds are drawn and a theorem covers it.
  std::shared_ptr<const RateBound> bound;
  double boundMinimum = 0;  // The F* from which that bound counts.
};

struct TraceOptions {
  Quantity quantity = Quantity::objective;
  Abscissa abscissa = Abscissa::iteration;
  bool guides = false;  // 1/k and 1/k² beside the gap, on logarithmic axes.
  bool bounds = false;  // What theory promises for each gap.

  bool operator==(const TraceOptions&) const = default;
};

// Where each row lies along the abscissa. The parts of a run follow one another.
std::vector<double> positions(std::span<const TraceRow> rows, Abscissa abscissa);

// A dashed curve for what a theorem promises for the named run. It has no points yet.
Curve boundCurve(const QString& name, const QColor& colour, const RateBound& bound);
// The words in the strip below which no gap is known.
QString unknownGapsLabel();

// One curve for each trace, in their order, then their bounds and the guides. A gap finer than is
// known is left out, and lies in a shaded strip. Where the last trace has no gap at all, the chart
// says why.
Chart traceChart(const std::vector<NamedTrace>& traces, const TraceOptions& options);

}  // namespace proxlens::ui
