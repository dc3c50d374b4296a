#include "core/experiments/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/metrics/quality.h"

namespace proxlens {
namespace {

constexpr Index mostPoints = 1500;

double finestGapOf(const Race& race) {
  std::vector<std::vector<TraceRow>> traces;
  traces.reserve(race.runs.size());
  for (const MethodRun& run : race.runs) traces.push_back(rowsOf(run));
  const GapScale gaps(Precision::float64, {traces.begin(), traces.end()}, race.reference);
  return std::max(gaps.finest(), leastGap);
}

Series seriesOf(const Race& race, const MethodRun& run, const Axes& axes, double finestGap) {
  Series series{.name = run.label};
  const Index count = std::ssize(run.trace);
  for (Index i = 0; i < count; ++i) {
    // The early iterations, where curves fall fastest, are all kept.
    if (i % (1 + i / mostPoints) != 0 && i != count - 1) continue;
    const double y = race.value(run.trace[i], axes.y);
    series.x.push_back(race.value(run.trace[i], axes.x));
    series.y.push_back(axes.y == Measure::gap && y < finestGap ? NAN : y);
  }
  return series;
}

}  // namespace

const MeasureName& nameOf(Measure measure) {
  static constexpr std::array<MeasureName, 17> names{{
      {"iterations", "Iterations", "{:.0f}"},
      {"seconds", "Seconds", "{:.3g}"},
      {"objective", "Objective", "{:.7g}"},
      {"gap", "Relative gap", "{:.1e}", true},
      {"distance", "Distance to minimiser", "{:.4f}", true},
      {"inner_iterations", "Inner iterations", "{:.0f}", true},
      {"relative_error", "Relative error", "{:.3f}"},
      {"psnr", "PSNR (dB)", "{:.2f}"},
      {"ssim", "SSIM", "{:.3f}"},
      {"ssim_range_1", "SSIM for a range of 1", "{:.3f}"},
      {"snr", "SNR (dB)", "{:.2f}"},
      {"test_error", "Test MSE", "{:.2e}", true},
      {"discrepancy", "Discrepancy", "{:.4f}", true},
      {"discrepancy_error", "|Discrepancy − η|", "{:.1e}", true},
      {"weight", "Weight", "{:.2e}", true},
      {"weight_steps", "Weights tried", "{:.0f}"},
      {"seeds_reached", "Seeds on target", "{:.0f}"},
  }};
  return names.at(static_cast<std::size_t>(measure));
}

double Race::value(const TracePoint& point, Measure measure) const {
  switch (measure) {
    case Measure::iterations: return point.record.iteration;
    case Measure::seconds: return point.record.seconds;
    case Measure::objective: return point.record.objective;
    case Measure::gap: return optimum ? relativeGap(point.record.objective, *optimum) : NAN;
    case Measure::distance: return point.distance;
    case Measure::ssim: return point.ssim;
    case Measure::innerIterations: return point.record.innerIterations;
    case Measure::discrepancyError: return std::abs(point.quality - targetDiscrepancy);
    default: return measure == quality ? point.quality : NAN;
  }
}

std::vector<TraceRow> rowsOf(const MethodRun& run) {
  std::vector<TraceRow> rows;
  rows.reserve(run.trace.size());
  for (const TracePoint& point : run.trace) rows.push_back({point.record});
  return rows;
}

std::vector<Figure> figuresOf(const Race& race) {
  const double finestGap = race.optimum ? finestGapOf(race) : leastGap;
  std::vector<Figure> figures;
  for (const Axes& axes : race.plots) {
    const MeasureName& x = nameOf(axes.x);
    const MeasureName& y = nameOf(axes.y);
    std::string name = fmt::format("{}-by-{}", y.key, x.key);
    std::ranges::replace(name, '_', '-');
    Figure figure{name, std::string(x.label), std::string(y.label), y.logarithmic};
    for (const MethodRun& run : race.runs)
      figure.series.push_back(seriesOf(race, run, axes, finestGap));
    figures.push_back(std::move(figure));
  }
  figures.insert(figures.end(), race.fits.begin(), race.fits.end());
  return figures;
}

}  // namespace proxlens
