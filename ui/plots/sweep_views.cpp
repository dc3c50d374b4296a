#include "ui/plots/sweep_views.h"

#include <QCoreApplication>
#include <algorithm>
#include <cmath>

#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct SweepText {
  Q_DECLARE_TR_FUNCTIONS(SweepViews)
};

QString symbolOf(const Sweep& sweep, std::size_t axis) {
  const Parameter parameter = sweptParameter(sweep.base, sweep.axes[axis].key);
  return toQString(parameter.symbol.empty() ? parameter.key : parameter.symbol);
}

// With as many digits as it takes to tell the axis's values apart.
QString valueText(const SweepAxis& axis, double value) {
  int digits = 3;
  const auto confused = [&](double other) {
    return other != value && shortNumber(other, digits) == shortNumber(value, digits);
  };
  while (digits < 12 && std::ranges::any_of(axis.values, confused)) ++digits;
  return shortNumber(value, digits);
}

QString valueLabel(const Sweep& sweep, std::size_t axis, double value) {
  return symbolOf(sweep, axis) + ' ' + valueText(sweep.axes[axis], value);
}

QString cellLabel(const Sweep& sweep, int cell) {
  const std::vector<double> values = sweep.valuesAt(cell);
  QStringList words;
  for (std::size_t axis = 0; axis < values.size(); ++axis)
    words << valueLabel(sweep, axis, values[axis]);
  return words.join(", ");
}

Axis settingAxis(const Sweep& sweep, std::size_t index, bool named) {
  const SweepAxis& swept = sweep.axes[index];
  const auto [least, most] = std::ranges::minmax(swept.values);
  Axis axis{settingTitle(sweep.base, swept.key), !named && least > 0 && most >= 10 * least};
  if (named) {
    for (const double value : swept.values) axis.names.push_back(valueText(swept, value));
  }
  return axis;
}

QString lackOf(const Sweep& sweep, SweepPlot plot) {
  if (sweep.cells.empty()) return SweepText::tr("The plot appears as the runs finish.");
  const auto lacks = [&](double SweepCell::*figure) {
    return std::ranges::all_of(sweep.cells,
                               [&](const SweepCell& cell) { return std::isnan(cell.*figure); });
  };
  if (plot == SweepPlot::heatMap && sweep.axes.size() < 2) {
    return SweepText::tr("A heat map needs a second setting to vary.");
  }
  if (plot == SweepPlot::psnr && lacks(&SweepCell::psnr)) {
    return SweepText::tr("PSNR needs a truth. Simulate the blur, or open the sharp picture.");
  }
  if (plot == SweepPlot::lCurve && lacks(&SweepCell::penalty)) {
    return SweepText::tr("The L-curve needs a prior with a weight.");
  }
  const bool discrepancy =
      plot == SweepPlot::discrepancy || (plot == SweepPlot::heatMap && !sweep.best());
  return discrepancy && lacks(&SweepCell::discrepancy)
             ? SweepText::tr("The discrepancy needs Gaussian or Poisson noise of a known level.")
             : QString();
}

Chart heatMapOf(const Sweep& sweep) {
  const bool truth = sweep.best().has_value();
  HeatMap map{static_cast<int>(sweep.axes[0].values.size()),
              static_cast<int>(sweep.axes[1].values.size()),
              std::vector<double>(sweep.plannedCells(), NAN),
              truth ? SweepText::tr("PSNR (dB)") : SweepText::tr("Discrepancy")};
  for (int cell = 0; cell < std::ssize(sweep.cells); ++cell) {
    const QPoint place = cellPlace(sweep, SweepPlot::heatMap, cell).toPoint();
    map.values[place.y() * map.columns + place.x()] =
        truth ? sweep.cells[cell].psnr : sweep.cells[cell].discrepancy;
  }
  Chart chart{.x = settingAxis(sweep, 0, true), .y = settingAxis(sweep, 1, true), .heatMap = map};
  std::ranges::reverse(chart.y.names);
  return chart;
}

// One curve along the first setting for each value of the second. An L-curve follows the weight.
Chart curvesOf(const Sweep& sweep, SweepPlot plot) {
  const bool two = sweep.axes.size() == 2;
  const bool crossed = two && plot == SweepPlot::lCurve && sweep.axes[1].key == "prior.weight";
  Chart chart{.x = settingAxis(sweep, 0, false), .y = {SweepText::tr("PSNR (dB)")}, .legend = two};
  const std::vector<double>& values = sweep.axes[0].values;
  for (int cell = 0; cell < std::ssize(sweep.cells); ++cell) {
    const std::size_t curve = crossed ? cell % values.size() : cell / values.size();
    if (curve == chart.curves.size()) {
      const std::size_t held = crossed ? 0 : 1;
      chart.curves.push_back(
          {.name = two ? valueLabel(sweep, held, sweep.cells[cell].values[held]) : "",
           .colour = theme().series(static_cast<int>(curve)),
           .style = Curve::Style::linePoints});
    }
    const QPointF place = cellPlace(sweep, plot, cell);
    chart.curves[curve].x.push_back(place.x());
    chart.curves[curve].y.push_back(place.y());
  }
  if (plot == SweepPlot::lCurve) {
    chart.x = {SweepText::tr("Misfit to the data"), true};
    chart.y = {SweepText::tr("Prior, without its weight"), true};
  } else if (plot == SweepPlot::discrepancy) {
    chart.y = {SweepText::tr("Misfit ÷ that of the noise alone"), true};
    chart.curves.push_back({.colour = theme().colours().muted,
                            .x = {std::ranges::min(values), std::ranges::max(values)},
                            .y = {1, 1},
                            .style = Curve::Style::dashed});
  }
  return chart;
}

}  // namespace

QString title(SweepPlot plot) {
  switch (plot) {
    case SweepPlot::psnr: return SweepText::tr("PSNR");
    case SweepPlot::lCurve: return SweepText::tr("L-curve");
    case SweepPlot::discrepancy: return SweepText::tr("Discrepancy");
    default: return SweepText::tr("Heat map");
  }
}

QString settingTitle(const Recipe& recipe, std::string_view key) {
  const Parameter parameter = sweptParameter(recipe, key);
  QString label = toQString(parameter.label);
  if (!parameter.symbol.empty()) label += ' ' + toQString(parameter.symbol);
  if (key.starts_with("psf.")) return SweepText::tr("Blur: %1").arg(label);
  if (key.starts_with("noise.")) return SweepText::tr("Noise: %1").arg(label);
  if (key.starts_with("prior.")) return SweepText::tr("Prior: %1").arg(label);
  if (key.starts_with("method.")) return SweepText::tr("Method: %1").arg(label);
  return key.starts_with("constraint.") ? SweepText::tr("Constraint: %1").arg(label) : label;
}

QPointF cellPlace(const Sweep& sweep, SweepPlot plot, int cell) {
  const SweepCell& figures = sweep.cells[cell];
  const int columns = static_cast<int>(sweep.axes[0].values.size());
  switch (plot) {
    case SweepPlot::psnr: return {figures.values[0], figures.psnr};
    case SweepPlot::lCurve: return {figures.total.fit, figures.penalty};
    case SweepPlot::discrepancy: return {figures.values[0], figures.discrepancy};
    // The first row is on top, as on the contact sheet.
    default:
      return QPoint(cell % columns,
                    static_cast<int>(sweep.axes.back().values.size()) - 1 - cell / columns);
  }
}

Chart sweepChart(const Sweep& sweep, SweepPlot plot, std::optional<int> selected) {
  if (const QString lack = lackOf(sweep, plot); !lack.isEmpty()) return {.message = lack};
  Chart chart = plot == SweepPlot::heatMap ? heatMapOf(sweep) : curvesOf(sweep, plot);
  const auto mark = [&](int cell, const QString& label, const QColor& colour) {
    const QPointF place = cellPlace(sweep, plot, cell);
    chart.markers.push_back({place.x(), place.y(), label, colour});
  };
  if (const auto best = sweep.best(); best && selected != static_cast<int>(*best)) {
    mark(static_cast<int>(*best), SweepText::tr("best"), theme().colours().good);
  }
  if (selected && *selected < std::ssize(sweep.cells)) {
    mark(*selected, SweepText::tr("chosen"), theme().colours().accent);
  }
  return chart;
}

std::vector<Tile> sweepTiles(const Sweep& sweep, const std::vector<QImage>& pictures) {
  std::vector<Tile> tiles(sweep.axes.empty() ? 0 : sweep.plannedCells());
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    tiles[i].caption = cellLabel(sweep, static_cast<int>(i));
    if (i >= sweep.cells.size()) continue;
    tiles[i].picture = pictures[i];
    tiles[i].best = sweep.best() == i;
    if (sweep.best()) tiles[i].figure = SweepText::tr("%1 dB").arg(sweep.cells[i].psnr, 0, 'f', 2);
  }
  return tiles;
}

int sweepColumns(const Sweep& sweep) {
  return sweep.axes.size() == 2 ? static_cast<int>(sweep.axes[0].values.size()) : 0;
}

}  // namespace proxlens::ui
