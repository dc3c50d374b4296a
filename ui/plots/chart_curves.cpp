#include "ui/plots/chart_curves.h"

#include <qcustomplot.h>

#include <array>
#include <cmath>

#include "ui/plots/chart_axes.h"
#include "ui/plots/clipping.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

// Their numbers have no common factor, so 35 lines differ.
const std::array<QList<qreal>, 5> dashPatterns{{{}, {5, 2}, {1, 1.8}, {6, 2, 1, 2}, {2.5, 2.5}}};
constexpr std::array markShapes{QCPScatterStyle::ssCircle,   QCPScatterStyle::ssSquare,
                                QCPScatterStyle::ssTriangle, QCPScatterStyle::ssDiamond,
                                QCPScatterStyle::ssCross,    QCPScatterStyle::ssTriangleInverted,
                                QCPScatterStyle::ssPlus};
constexpr int marksPerLine = 6;

bool isPlainLine(const Curve& curve) {
  return curve.style == Curve::Style::line && curve.listed && !curve.name.isEmpty();
}

QPen penOf(const Curve& curve, std::size_t pattern) {
  // A projector washes out what is thin or pale, so there a faint curve is only a little lighter.
  const bool projected = theme().presentation();
  QColor colour = curve.colour;
  if (curve.faint && !projected) colour.setAlphaF(0.55F);
  const double lighter = projected && !curve.guide ? 0.85 : 0.65;
  QPen pen(colour, theme().lineWidth() * (curve.faint || curve.guide ? lighter : 1));
  pen.setJoinStyle(Qt::RoundJoin);
  if (curve.style == Curve::Style::dashed) pen.setStyle(Qt::DashLine);
  if (curve.style == Curve::Style::dotted) pen.setStyle(Qt::DotLine);
  if (pattern % dashPatterns.size() > 0) {
    pen.setDashPattern(dashPatterns[pattern % dashPatterns.size()]);
    pen.setCapStyle(Qt::FlatCap);
  }
  return pen;
}

QCPScatterStyle markOf(const Curve& curve, std::size_t pattern) {
  return {markShapes[pattern % markShapes.size()], QPen(curve.colour, 1), QBrush(Qt::white), 5.5};
}

// The points are fractions along the axes.
QCPCurve* addLine(QCustomPlot& plot, const Curve& curve, std::size_t pattern,
                  const QPolygonF& points) {
  auto* line = new QCPCurve(plot.xAxis, plot.yAxis);
  for (const QPointF& point : points)
    line->addData(valueAlong(*plot.xAxis, point.x()), valueAlong(*plot.yAxis, point.y()));
  const QPen pen = penOf(curve, pattern);
  line->setPen(pen);
  if (curve.faint || curve.guide) line->setLayer("grid");
  if (curve.style == Curve::Style::points) line->setLineStyle(QCPCurve::lsNone);
  if (curve.style == Curve::Style::points || curve.style == Curve::Style::linePoints) {
    line->setScatterStyle({QCPScatterStyle::ssDisc, pen.color(), 6 * theme().scale()});
  }
  return line;
}

// QCPCurve misdraws NaN, so each unbroken stretch is a line of its own.
std::vector<QPolygonF> stretchesOf(const QCustomPlot& plot, const Chart& chart,
                                   const Curve& curve) {
  std::vector<QPolygonF> stretches(1);
  for (std::size_t i = 0; i < std::min(curve.x.size(), curve.y.size()); ++i) {
    if (showable(curve.x[i], chart.x) && showable(curve.y[i], chart.y)) {
      stretches.back() << QPointF(fractionAlong(*plot.xAxis, curve.x[i]),
                                  fractionAlong(*plot.yAxis, curve.y[i]));
    } else if (!stretches.back().isEmpty()) {
      stretches.emplace_back();
    }
  }
  if (stretches.back().isEmpty()) stretches.pop_back();
  return stretches;
}

// Qt's SVG has no clipping.
std::vector<QPolygonF> insideAxes(const std::vector<QPolygonF>& stretches, const Curve& curve) {
  const QRectF axes(0, 0, 1, 1);
  std::vector<QPolygonF> inside;
  for (QPolygonF stretch : stretches) {
    if (curve.style == Curve::Style::points || stretch.size() == 1) {
      stretch.removeIf([&](const QPointF& point) { return !axes.contains(point); });
      inside.push_back(stretch);
    } else {
      std::ranges::move(clippedPolyline(stretch, axes), std::back_inserter(inside));
    }
  }
  return inside;
}

// Evenly along the line, and staggered from one line to the next.
QPolygonF placesOfMarks(const std::vector<QPolygonF>& stretches, std::size_t pattern) {
  double length = 0;
  for (const QPolygonF& stretch : stretches) {
    for (qsizetype i = 1; i < stretch.size(); ++i)
      length += std::abs(stretch[i].x() - stretch[i - 1].x());
  }
  const double spacing = std::max(length / marksPerLine, 0.06);
  double ahead =
      std::min(spacing, length) * (0.15 + 0.8 * std::fmod(0.382 * static_cast<double>(pattern), 1));
  QPolygonF places;
  for (const QPolygonF& stretch : stretches) {
    for (qsizetype i = 1; i < stretch.size(); ++i) {
      const QLineF piece(stretch[i - 1], stretch[i]);
      const double width = std::abs(piece.dx());
      while (ahead < width) {
        places << piece.pointAt(ahead / width);
        ahead += spacing;
      }
      ahead -= width;
    }
  }
  return places;
}

void addCurve(QCustomPlot& plot, const Chart& chart, const Curve& curve, std::size_t pattern) {
  std::vector<QPolygonF> stretches = stretchesOf(plot, chart, curve);
  const bool drawn = !stretches.empty();
  if (theme().onPaper()) stretches = insideAxes(stretches, curve);
  for (const QPolygonF& stretch : stretches) addLine(plot, curve, pattern, stretch);
  const bool marked = theme().onPaper() && isPlainLine(curve) &&
                      std::ranges::count_if(chart.curves, isPlainLine) > 1;
  if (marked) {
    QCPCurve* marks = addLine(plot, curve, pattern, placesOfMarks(stretches, pattern));
    marks->setLineStyle(QCPCurve::lsNone);
    marks->setScatterStyle(markOf(curve, pattern));
  }
  if (!drawn || !curve.listed || curve.name.isEmpty()) return;
  QCPCurve* key = addLine(plot, curve, pattern, {});
  if (marked) key->setScatterStyle(markOf(curve, pattern));
  key->setName(curve.name.simplified());
  key->addToLegend();
}

}  // namespace

void addCurves(QCustomPlot& plot, const Chart& chart) {
  for (auto curve = chart.curves.begin(); curve != chart.curves.end(); ++curve) {
    const auto alike = [&](const Curve& other) {
      return isPlainLine(other) && (theme().onPaper() || other.colour == curve->colour);
    };
    addCurve(plot, chart, *curve,
             isPlainLine(*curve) ? std::count_if(chart.curves.begin(), curve, alike) : 0);
  }
}

}  // namespace proxlens::ui
