#include "ui/plots/chart_drawing.h"

#include <qcustomplot.h>

#include <cmath>

#include "ui/plots/chart_axes.h"
#include "ui/plots/chart_curves.h"
#include "ui/plots/chart_legend.h"
#include "ui/theme/colour_map.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

void addHeatMap(QCustomPlot& plot, const HeatMap& heat) {
  QCPColorGradient gradient;
  for (int i = 0; i <= 8; ++i) {
    gradient.setColorStopAt(i / 8.0, mapColour(ColourMap::viridis, i / 8.0));
  }
  gradient.setNanHandling(QCPColorGradient::nhTransparent);
  auto* scale = new QCPColorScale(&plot);
  plot.plotLayout()->addElement(0, 1, scale);
  styleAxis(*scale->axis(), heat.label, plot.font());
  scale->setBarWidth(12);
  scale->setRangeDrag(false);
  scale->setRangeZoom(false);
  scale->setGradient(gradient);

  QCPRange range(0, 1);
  bool any = false;
  for (const double value : heat.values) {
    if (!std::isfinite(value)) continue;
    if (!std::exchange(any, true)) range = {value, value};
    range.expand(value);
  }
  if (range.size() == 0) range = {range.lower - 0.5, range.upper + 0.5};
  scale->setDataRange(range);
  for (int cell = 0; cell < std::min<int>(heat.columns * heat.rows, heat.values.size()); ++cell) {
    if (!std::isfinite(heat.values[cell])) continue;
    const QPointF centre = QPoint(cell % heat.columns, cell / heat.columns);
    auto* box = new QCPItemRect(&plot);
    box->topLeft->setCoords(centre + QPointF(-0.5, 0.5));
    box->bottomRight->setCoords(centre + QPointF(0.5, -0.5));
    box->setPen(QPen(theme().colours().surface));
    box->setBrush(QColor(gradient.color(heat.values[cell], range)));
  }
}

QCPItemText* addText(QCustomPlot& plot, const QString& text, const QColor& colour) {
  auto* item = new QCPItemText(&plot);
  item->setText(text);
  item->setColor(colour);
  item->setFont(plot.font());
  item->setClipToAxisRect(false);
  return item;
}

// Whether no curve rises above a labelled marker, so that a label above it hides nothing.
bool atSummit(const Chart& chart, const Marker& marker) {
  const auto below = [&](const Curve& curve) {
    return std::ranges::none_of(curve.y,
                                [&](double y) { return y > marker.y + 0.01 * std::abs(marker.y); });
  };
  return !chart.heatMap && !marker.label.isEmpty() && std::ranges::all_of(chart.curves, below);
}

void addMarker(QCustomPlot& plot, const Chart& chart, const Marker& marker) {
  const QColor colour = marker.colour.isValid() ? marker.colour : theme().colours().text;
  auto* dot = new QCPItemTracer(&plot);
  dot->position->setCoords(marker.x, marker.y);
  dot->setStyle(QCPItemTracer::tsCircle);
  dot->setSize(8 * theme().scale());
  dot->setPen(QPen(theme().colours().surface, 1.5));
  dot->setBrush(colour);
  dot->setClipToAxisRect(false);
  if (marker.label.isEmpty()) return;
  // The label goes towards the middle of the plot, where there is room for it.
  const bool right = fractionAlong(*plot.xAxis, marker.x) > 0.5;
  const bool high = fractionAlong(*plot.yAxis, marker.y) > 0.5 && !atSummit(chart, marker);
  QCPItemText* label = addText(plot, marker.label, theme().colours().text);
  QColor backing = theme().colours().surface;
  backing.setAlphaF(0.8F);
  label->setBrush(backing);
  label->position->setParentAnchor(dot->position);
  label->position->setCoords(right ? -2 : 2, high ? 7 : -5);
  label->setPositionAlignment((right ? Qt::AlignRight : Qt::AlignLeft) |
                              (high ? Qt::AlignTop : Qt::AlignBottom));
}

// `lineShare` is that of one line of text in the plot's height.
void addFloor(QCustomPlot& plot, const Floor& floor, double lineShare) {
  const bool labelled = lineShare < 0.25;
  if (labelled && plot.yAxis->scaleType() == QCPAxis::stLogarithmic) {
    const QCPRange range = plot.yAxis->range();
    const double lower = floor.y * std::pow(floor.y / range.upper, lineShare / (1 - lineShare));
    plot.yAxis->setRangeLower(std::min(range.lower, lower));
  }
  QColor veil = theme().colours().line;
  veil.setAlphaF(0.6F);
  auto* strip = new QCPItemRect(&plot);
  strip->topLeft->setCoords(plot.xAxis->range().lower, floor.y);
  strip->bottomRight->setCoords(plot.xAxis->range().upper, plot.yAxis->range().lower);
  strip->setPen(Qt::NoPen);
  strip->setBrush(veil);
  if (!labelled) return;
  QCPItemText* label = addText(plot, floor.label, theme().colours().muted);
  label->position->setParentAnchor(strip->bottomLeft);
  label->position->setCoords(4, 0);
  label->setPositionAlignment(Qt::AlignLeft | Qt::AlignBottom);
}

// A label is left out where it would reach the next line.
void addDividers(QCustomPlot& plot, const std::vector<Divider>& dividers, double width) {
  const QCPRange range = plot.xAxis->range();
  for (std::size_t i = 0; i < dividers.size(); ++i) {
    auto* line = new QCPItemStraightLine(&plot);
    line->setLayer(QStringLiteral("grid"));
    line->point1->setCoords(dividers[i].x, plot.yAxis->range().lower);
    line->point2->setCoords(dividers[i].x, plot.yAxis->range().upper);
    line->setPen(QPen(theme().colours().muted, theme().scale(), Qt::DotLine));
    const double next = i + 1 < dividers.size() ? dividers[i + 1].x : range.upper;
    const double room = width * (next - dividers[i].x) / range.size() - 6;
    QString text = dividers[i].label;
    const QFontMetrics metrics(plot.font());
    if (metrics.horizontalAdvance(text) > room) text = text.section(' ', -1);
    if (text.isEmpty() || metrics.horizontalAdvance(text) > room) continue;
    QCPItemText* label = addText(plot, text, theme().colours().muted);
    label->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    label->position->setCoords((dividers[i].x + next) / 2, 0);
    label->setPositionAlignment(Qt::AlignHCenter | Qt::AlignTop);
  }
}

// In smaller type where the axis is too short for it.
void fitLabel(QCPAxis& axis, double length) {
  QFont font = axis.labelFont();
  const double share = length / std::max(QFontMetrics(font).horizontalAdvance(axis.label()), 1);
  font.setPointSizeF(font.pointSizeF() * std::clamp(share, 0.65, 1.0));
  axis.setLabelFont(font);
}

void addCursor(QCustomPlot& plot, double x) {
  auto* cursor = new QCPItemStraightLine(&plot);
  cursor->point1->setCoords(x, plot.yAxis->range().lower);
  cursor->point2->setCoords(x, plot.yAxis->range().upper);
  cursor->setPen(QPen(theme().colours().text, theme().scale()));
}

void addMessage(QCustomPlot& plot, const QString& message, int width) {
  const QFontMetrics metrics(plot.font());
  QStringList lines;
  for (const QString& word : message.split(' ')) {
    if (!lines.isEmpty() && metrics.horizontalAdvance(lines.back() + ' ' + word) < 0.9 * width) {
      lines.back() += ' ' + word;
    } else {
      lines << word;
    }
  }
  QCPItemText* text = addText(plot, lines.join('\n'), theme().colours().muted);
  text->position->setType(QCPItemPosition::ptViewportRatio);
  text->position->setCoords(0.5, 0.5);
  text->setTextAlignment(Qt::AlignCenter);
}

void clear(QCustomPlot& plot) {
  plot.clearPlottables();
  plot.clearItems();
  retractLegend(plot);
  if (plot.plotLayout()->columnCount() > 1) {  // A heat map's colour scale.
    plot.plotLayout()->removeAt(1);
    plot.plotLayout()->simplify();
  }
}

}  // namespace

void drawChart(QCustomPlot& plot, const Chart& chart, QSize size, std::optional<double> cursor) {
  clear(plot);
  QFont font = QApplication::font();
  font.setPointSizeF(font.pointSizeF() * 0.92);
  font = chart.font.value_or(font);
  plot.setFont(font);
  plot.setBackground(theme().colours().surface);
  plot.setAutoAddPlottableToLegend(false);
  plot.axisRect()->setMinimumMargins({4, 8, 14, 4});

  const int line = QFontMetrics(font).height();
  styleAxis(*plot.xAxis, chart.x.label, font);
  styleAxis(*plot.yAxis, chart.y.label, font);
  fitLabel(*plot.yAxis, size.height() - 2.7 * line);
  fitAxis(*plot.xAxis, chart, std::clamp(size.width() / line / 6, 2, 7));
  fitAxis(*plot.yAxis, chart, std::clamp(size.height() / line / 3, 2, 7));
  for (QCPAxis* axis : {plot.xAxis, plot.yAxis}) {
    axis->setVisible(chart.message.isEmpty());
    axis->grid()->setVisible(chart.message.isEmpty() && !chart.heatMap);
  }

  if (chart.heatMap) addHeatMap(plot, *chart.heatMap);
  addCurves(plot, chart);
  if (cursor && showable(*cursor, chart.x)) addCursor(plot, *cursor);
  for (const Marker& marker : chart.markers) {
    if (showable(marker.x, chart.x) && showable(marker.y, chart.y)) addMarker(plot, chart, marker);
  }
  if (!chart.message.isEmpty()) addMessage(plot, chart.message, size.width());
  const double heightInsideAxes = std::max(size.height() - 3.5 * line, 1.0);
  const auto labelsSummit = [&](const Marker& marker) { return atSummit(chart, marker); };
  if (std::ranges::any_of(chart.markers, labelsSummit)) {
    addHeadroom(*plot.yAxis, 1.2 * line / heightInsideAxes);
  }
  if (chart.floor && !chart.y.range) addFloor(plot, *chart.floor, line / heightInsideAxes);
  if (!chart.dividers.empty()) {
    addHeadroom(*plot.yAxis, line / heightInsideAxes);
    addDividers(plot, chart.dividers, size.width() - 5 * line);
  }
  if (chart.y.range) plot.yAxis->setRange(chart.y.range->first, chart.y.range->second);
  placeLegend(plot, chart, size);
}

}  // namespace proxlens::ui
