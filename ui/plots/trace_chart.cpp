#include "ui/plots/trace_chart.h"

#include <QCoreApplication>
#include <cmath>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(TraceChart)
};

// More points than this cannot be told apart, and would make each redraw of a long run slower.
constexpr std::size_t mostPoints = 1200;
// None of the first rows is left out, since a logarithmic axis spreads them apart.
constexpr std::size_t rowsKeptWhole = 100;

bool isThinned(std::size_t row, std::size_t count) {
  return row % (count / mostPoints + 1) != 0 && row > rowsKeptWhole && row + 1 < count;
}

double valueOf(const TraceRow& row, Quantity quantity, const GapScale* gaps) {
  const Record& record = row.record;
  const auto ofStep = [&](double value) { return record.iteration > 0 ? value : NAN; };
  switch (quantity) {
    case Quantity::objective: return record.objective;
    case Quantity::gap: return gaps != nullptr ? gaps->of(row) : NAN;
    case Quantity::psnr: return row.psnr;
    case Quantity::ssim: return row.ssim;
    case Quantity::relativeError: return row.relativeError;
    case Quantity::residual: return row.residual;
    case Quantity::steplength: return ofStep(record.steplength);
    case Quantity::backtracks: return ofStep(record.backtracks);
    case Quantity::innerIterations: return ofStep(record.innerIterations);
    case Quantity::distance: return row.distance;
    case Quantity::gradientMapping: return row.gradientMapping;
  }
  return NAN;
}

double workOf(const Record& record, Abscissa abscissa) {
  if (abscissa == Abscissa::iteration) return record.iteration;
  if (abscissa == Abscissa::seconds) return record.seconds;
  return record.blurApplications < 0 ? NAN : static_cast<double>(record.blurApplications);
}

// Lines of slope −1 and −2 through the first point of a curve.
void addGuides(Chart& chart) {
  double x = NAN;
  double y = NAN;
  double end = 0;
  for (const Curve& curve : chart.curves) {
    for (std::size_t i = 0; i < curve.x.size(); ++i) {
      if (!(curve.x[i] > 0 && curve.y[i] > 0)) continue;
      if (std::isnan(x)) x = curve.x[i], y = curve.y[i];
      end = std::max(end, curve.x[i]);
    }
  }
  if (std::isnan(x)) return;
  for (const int power : {1, 2}) {
    chart.curves.push_back({.name = power == 1 ? QStringLiteral("1/k") : QStringLiteral("1/k²"),
                            .colour = theme().colours().muted,
                            .x = {x, end},
                            .y = {y, y * std::pow(x / end, power)},
                            .style = power == 1 ? Curve::Style::dashed : Curve::Style::dotted,
                            .guide = true});
  }
}

void addBounds(const std::vector<NamedTrace>& traces, Abscissa abscissa, Chart& chart) {
  for (const NamedTrace& trace : traces) {
    if (!trace.bound || !trace.gaps) continue;
    Curve curve = boundCurve(trace.name, trace.colour, *trace.bound);
    curve.faint = trace.faint;
    const std::vector<double> along = positions(trace.rows, abscissa);
    for (std::size_t i = 0; i < along.size(); ++i) {
      if (isThinned(i, along.size())) continue;
      curve.x.push_back(along[i]);
      curve.y.push_back(
          trace.gaps->of({.record = {.objective = trace.boundMinimum + trace.bound->gaps[i]}}));
    }
    chart.curves.push_back(std::move(curve));
    // A power of k is straight on two logarithmic axes, and a linear rate on one.
    if (!trace.bound->linear) chart.x.logarithmic = true;
  }
}

// Shades the gaps that no curve may show, where one has come down to them.
void markUnknownGaps(const std::vector<NamedTrace>& traces, Chart& chart) {
  double finest = HUGE_VAL;  // Of several parts or objectives, so that the strip holds for all.
  double least = HUGE_VAL;
  bool cut = false;
  for (const NamedTrace& trace : traces) {
    if (!trace.gaps) continue;
    for (const TraceRow& row : trace.rows) {
      const double gap = trace.gaps->of(row);
      least = std::fmin(least, gap);
      if (!std::isnan(gap)) continue;
      cut = true;
      finest = std::min(finest, trace.gaps->finest(row.part));
    }
  }
  if (!cut) return;
  if (std::isinf(least)) {
    chart.message =
        Text::tr("No gap is known: F is still falling too fast to tell where its minimum lies.");
  } else if (std::isfinite(finest)) {
    chart.floor = {std::min(finest, least), unknownGapsLabel()};
  }
}

// Those of the last trace that has rounds, unless it has many parts.
void markRounds(const std::vector<NamedTrace>& traces, Abscissa abscissa, Chart& chart) {
  for (const NamedTrace& trace : traces) {
    const std::span<const TraceRow> rows = trace.rows;
    if (rows.empty() || rows.back().record.round == 0 || rows.back().part > 2) continue;
    const std::vector<double> along = positions(rows, abscissa);
    chart.dividers.clear();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const int round = rows[i].record.round;
      if (i > 0 && round == rows[i - 1].record.round) continue;
      // The closing round has no iterations, and needs no name.
      const bool lasts = i + 1 < rows.size() && rows[i + 1].record.round == round;
      const QString name = round == 1 ? Text::tr("Round 1") : QString::number(round);
      chart.dividers.push_back({along[i], lasts ? name : QString()});
    }
  }
}

}  // namespace

QString title(Quantity quantity) {
  switch (quantity) {
    case Quantity::objective: return Text::tr("Objective");
    case Quantity::gap: return Text::tr("Relative gap");
    case Quantity::psnr: return Text::tr("PSNR (dB)");
    case Quantity::ssim: return Text::tr("SSIM");
    case Quantity::relativeError: return Text::tr("Relative error");
    case Quantity::residual: return Text::tr("Residual");
    case Quantity::steplength: return Text::tr("Steplength");
    case Quantity::backtracks: return Text::tr("Backtracks");
    case Quantity::innerIterations: return Text::tr("Inner iterations");
    case Quantity::distance: return QStringLiteral("‖x − x*‖");
    case Quantity::gradientMapping: return Text::tr("Norm of the gradient mapping");
  }
  return {};
}

QString title(Abscissa abscissa) {
  switch (abscissa) {
    case Abscissa::iteration: return Text::tr("Iteration");
    case Abscissa::blurApplications: return Text::tr("Blur applications");
    case Abscissa::seconds: return Text::tr("Solver time (s)");
  }
  return {};
}

std::vector<double> positions(std::span<const TraceRow> rows, Abscissa abscissa) {
  std::vector<double> along;
  along.reserve(rows.size());
  double earlierParts = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i > 0 && rows[i].part != rows[i - 1].part) earlierParts = along.back();
    along.push_back(earlierParts + workOf(rows[i].record, abscissa));
  }
  return along;
}

Curve boundCurve(const QString& name, const QColor& colour, const RateBound& bound) {
  return {
      .name =
          (bound.ofBest ? Text::tr("Bound on the best of %1") : Text::tr("Bound on %1")).arg(name),
      .colour = colour,
      .style = Curve::Style::dashed,
      .listed = false};
}

QString unknownGapsLabel() {
  return Text::tr("too small to measure");
}

Chart traceChart(const std::vector<NamedTrace>& traces, const TraceOptions& options) {
  const bool gap = options.quantity == Quantity::gap;
  const bool guides = gap && options.guides;
  Chart chart;
  chart.x = {.label = title(options.abscissa),
             .logarithmic = guides,
             .integer = options.abscissa != Abscissa::seconds};
  chart.y = {.label = title(options.quantity),
             .logarithmic = gap || options.quantity == Quantity::steplength ||
                            options.quantity >= Quantity::distance,
             .integer = options.quantity == Quantity::backtracks ||
                        options.quantity == Quantity::innerIterations};
  chart.legend = traces.size() > 1 || guides;

  if (gap && !traces.empty() && traces.back().gaps && !traces.back().gaps->known()) {
    chart.message = QString::fromStdString(traces.back().gaps->whyUnknown());
    return chart;
  }

  for (const NamedTrace& trace : traces) {
    Curve curve{.name = trace.name, .colour = trace.colour, .faint = trace.faint};
    const std::vector<double> along = positions(trace.rows, options.abscissa);
    const std::size_t count = trace.rows.size();
    const auto add = [&](std::size_t i, double value) {
      curve.x.push_back(along[i]);
      curve.y.push_back(value);
    };
    for (std::size_t i = 0; i < count; ++i) {
      const TraceRow& row = trace.rows[i];
      // Two rounds have different objectives, so no line joins them.
      if (i > 0 && (row.part != trace.rows[i - 1].part ||
                    (options.quantity == Quantity::objective &&
                     row.record.round != trace.rows[i - 1].record.round))) {
        add(i, NAN);
      }
      // Only some rows have an SSIM.
      if (options.quantity == Quantity::ssim ? std::isnan(row.ssim) : isThinned(i, count)) continue;
      add(i, valueOf(row, options.quantity, trace.gaps.get()));
    }
    chart.curves.push_back(std::move(curve));
  }
  if (gap) markUnknownGaps(traces, chart);
  if (gap && options.bounds) addBounds(traces, options.abscissa, chart);
  if (guides) addGuides(chart);
  if (!gap) markRounds(traces, options.abscissa, chart);
  return chart;
}

}  // namespace proxlens::ui
