#include "ui/plots/chart_drawing.h"

#include <qcustomplot.h>

#include <cmath>

#include "ui/plots/chart_axes.h"
#include "ui/theme/colour_map.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

// On one line, and short enough for the legend to fit. Names often differ only at their ends.
QString inLegend(const QString& name, const QCustomPlot& plot) {
  const QFontMetrics metrics(plot.font());
  return metrics.elidedText(name.simplified(), Qt::ElideMiddle, 40 * metrics.averageCharWidth());
}

void addCurve(QCustomPlot& plot, const Chart& chart, const Curve& curve) {
  const std::size_t count = std::min(curve.x.size(), curve.y.size());
  QVector<QCPCurveData> points;
  points.reserve(static_cast<qsizetype>(count));
  QColor colour = curve.colour;
  if (curve.faint) colour.setAlphaF(0.55F);
  QPen pen(colour, theme().lineWidth() * (curve.faint || curve.guide ? 0.65 : 1));
  pen.setJoinStyle(Qt::RoundJoin);
  if (curve.style == Curve::Style::dashed) pen.setStyle(Qt::DashLine);
  if (curve.style == Curve::Style::dotted) pen.setStyle(Qt::DotLine);

  // QCPCurve misdraws NaN, so each unbroken stretch is a curve of its own.
  bool named = curve.name.isEmpty();
  const auto flush = [&] {
    if (points.isEmpty()) return;
    auto* line = new QCPCurve(plot.xAxis, plot.yAxis);
    line->data()->set(points, true);
    line->setPen(pen);
    line->setName(inLegend(curve.name, plot));
    if (curve.faint || curve.guide) line->setLayer("grid");
    if (curve.style == Curve::Style::points) line->setLineStyle(QCPCurve::lsNone);
    if (curve.style == Curve::Style::points || curve.style == Curve::Style::linePoints) {
      line->setScatterStyle({QCPScatterStyle::ssDisc, colour, 6 * theme().scale()});
    }
    if (!std::exchange(named, true)) line->addToLegend();
    points.clear();
  };
  for (std::size_t i = 0; i < count; ++i) {
    if (showable(curve.x[i], chart.x) && showable(curve.y[i], chart.y)) {
      points << QCPCurveData(static_cast<double>(i), curve.x[i], curve.y[i]);
    } else {
      flush();
    }
  }
  flush();
}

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

// The corner that the fewest points of the curves come near, and how crowded it is.
std::pair<Qt::Alignment, double> emptiestCorner(const QCustomPlot& plot, const Chart& chart) {
  const Qt::Alignment corners[] = {Qt::AlignTop | Qt::AlignRight, Qt::AlignBottom | Qt::AlignRight,
                                   Qt::AlignTop | Qt::AlignLeft, Qt::AlignBottom | Qt::AlignLeft};
  double crowding[] = {0, 0.01, 0.02, 0.03};  // A handicap, so that a near tie goes to the first.
  for (const Curve& curve : chart.curves) {
    const std::size_t count = std::min(curve.x.size(), curve.y.size());
    for (std::size_t i = 0; i < count; ++i) {
      const double x = fractionAlong(*plot.xAxis, curve.x[i]) - 0.5;
      const double y = fractionAlong(*plot.yAxis, curve.y[i]) - 0.5;
      if (!(std::abs(x) > 0.1 && std::abs(y) > 0.1 && std::abs(y) < 0.5)) continue;
      crowding[(x < 0 ? 2 : 0) + (y < 0 ? 1 : 0)] += 1.0 / static_cast<double>(count);
    }
  }
  const double* least = std::ranges::min_element(crowding);
  return {corners[least - crowding], *least};
}

// Returns whether the legend needs extra room above the curves.
bool placeLegend(QCustomPlot& plot, const Chart& chart, int width) {
  QColor backing = theme().colours().surface;
  backing.setAlphaF(0.85F);
  plot.legend->setVisible(chart.legend && plot.legend->itemCount() > 0);
  plot.legend->setBrush(backing);
  plot.legend->setBorderPen(Qt::NoPen);
  plot.legend->setFont(plot.font());
  plot.legend->setTextColor(theme().colours().text);
  plot.legend->setIconSize(20, 10);
  plot.legend->setRowSpacing(0);
  plot.legend->setMargins({4, 2, 4, 2});
  plot.axisRect()->insetLayout()->setMargins({4, 2, 2, 4});

  // With no corner free, it takes a row of its own above the curves, if it fits in one.
  const auto [corner, crowding] = emptiestCorner(plot, chart);
  int length = 0;
  for (const Curve& curve : chart.curves) {
    if (!curve.name.isEmpty()) length += plot.fontMetrics().horizontalAdvance(curve.name) + 40;
  }
  const bool inRow = plot.legend->visible() && crowding > 0.035 && length < 0.75 * width;
  plot.legend->setFillOrder(inRow ? QCPLegend::foColumnsFirst : QCPLegend::foRowsFirst);
  plot.axisRect()->insetLayout()->setInsetAlignment(0,
                                                    inRow ? Qt::AlignTop | Qt::AlignRight : corner);
  return inRow;
}

void addCursor(QCustomPlot& plot, double x) {
  auto* cursor = new QCPItemStraightLine(&plot);
  cursor->point1->setCoords(x, plot.yAxis->range().lower);
  cursor->point2->setCoords(x, plot.yAxis->range().upper);
  cursor->setPen(QPen(theme().colours().text, theme().scale()));
}

void addMessage(QCustomPlot& plot, const QString& message) {
  QCPItemText* text = addText(plot, message, theme().colours().muted);
  text->position->setType(QCPItemPosition::ptViewportRatio);
  text->position->setCoords(0.5, 0.5);
  text->setTextAlignment(Qt::AlignCenter);
}

void clear(QCustomPlot& plot) {
  plot.clearPlottables();
  plot.clearItems();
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
  plot.setFont(font);
  plot.setBackground(theme().colours().surface);
  plot.setAutoAddPlottableToLegend(false);
  plot.axisRect()->setMinimumMargins({4, 8, 14, 4});

  const int line = QFontMetrics(font).height();
  styleAxis(*plot.xAxis, chart.x.label, font);
  styleAxis(*plot.yAxis, chart.y.label, font);
  fitAxis(*plot.xAxis, chart, std::clamp(size.width() / line / 6, 2, 7));
  fitAxis(*plot.yAxis, chart, std::clamp(size.height() / line / 3, 2, 7));
  for (QCPAxis* axis : {plot.xAxis, plot.yAxis}) {
    axis->setVisible(chart.message.isEmpty());
    axis->grid()->setVisible(chart.message.isEmpty() && !chart.heatMap);
  }

  if (chart.heatMap) addHeatMap(plot, *chart.heatMap);
  for (const Curve& curve : chart.curves) addCurve(plot, chart, curve);
  if (cursor && showable(*cursor, chart.x)) addCursor(plot, *cursor);
  for (const Marker& marker : chart.markers) {
    if (showable(marker.x, chart.x) && showable(marker.y, chart.y)) addMarker(plot, chart, marker);
  }
  if (!chart.message.isEmpty()) addMessage(plot, chart.message);
  const auto labelsSummit = [&](const Marker& marker) { return atSummit(chart, marker); };
  if (placeLegend(plot, chart, size.width()) || std::ranges::any_of(chart.markers, labelsSummit)) {
    const double heightInsideAxes = std::max(size.height() - 3.5 * line, 1.0);
    addHeadroom(*plot.yAxis, 1.2 * line / heightInsideAxes);
  }
}

}  // namespace proxlens::ui
