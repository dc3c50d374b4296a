#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "ui/plots/clipping.h"
#include "ui/teaching/landscape/contours.h"
#include "ui/teaching/landscape/landscape_view.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

// A diverging method reaches coordinates too large for QPainter. Scaling the position down keeps
// its direction.
QPointF withinReach(QPointF position) {
  constexpr double reach = 2e4;
  const double distance = std::hypot(position.x(), position.y());
  if (!std::isfinite(distance)) return {reach, reach};
  return distance > reach ? position * (reach / distance) : position;
}

QColor faded(QColor colour, float opacity) {
  colour.setAlphaF(opacity);
  return colour;
}

QPen pen(const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine) {
  return {colour, width, style, Qt::RoundCap, Qt::RoundJoin};
}

// A diverging path swings across the view hundreds of times. As one polyline it would cross itself
// so often that filling its outline took seconds, so each piece inside the view is drawn alone.
void drawPath(QPainter& painter, const QPolygonF& path, const QRectF& view) {
  for (const QPolygonF& stretch : clippedPolyline(path, view)) {
    constexpr qsizetype piece = 8;
    for (qsizetype first = 0; first + 1 < stretch.size(); first += piece)
      painter.drawPolyline(stretch.data() + first,
                           static_cast<int>(std::min(piece + 1, stretch.size() - first)));
  }
}

void drawDot(QPainter& painter, QPointF centre, double radius, const QColor& fill,
             const QColor& rim) {
  painter.setPen(pen(rim, theme().lineWidth() * 0.7));
  painter.setBrush(fill);
  painter.drawEllipse(centre, radius * theme().scale(), radius * theme().scale());
}

void drawArrow(QPainter& painter, QPointF from, QPointF to, Qt::PenStyle style) {
  const QLineF shaft(from, to);
  if (shaft.length() < 2) return;
  const double head = std::min(11 * theme().scale(), shaft.length() * 0.4);
  const QPointF along = (to - from) / shaft.length() * head;
  const QPointF across(-along.y() * 0.38, along.x() * 0.38);
  QPen line = pen(theme().colours().text, theme().lineWidth() * 0.85, style);
  if (style == Qt::DashLine) line.setDashPattern({1.5, 2});  // Qt's dashes outgrow a short arrow.
  painter.setPen(line);
  painter.drawLine(from, to - along);
  painter.setPen(Qt::NoPen);
  painter.setBrush(theme().colours().text);
  painter.drawPolygon(QPolygonF({to, to - along + across, to - along - across}));
}

void drawExtrapolation(QPainter& painter, QPointF from, QPointF to) {
  painter.setPen(pen(theme().colours().text, theme().lineWidth() * 0.85, Qt::DotLine));
  painter.drawLine(from, to);
  drawDot(painter, to, 3.5, theme().colours().surface, theme().colours().text);
}

void drawEllipse(QPainter& painter, QPointF centre, QSizeF radii, const QColor& colour) {
  painter.setPen(pen(faded(colour, 0.8F), theme().lineWidth() * 0.6));
  painter.setBrush(faded(colour, 0.12F));
  painter.drawEllipse(centre, radii.width(), radii.height());
}

void drawStar(QPainter& painter, QPointF centre, double size) {
  QPolygonF star;
  for (int corner = 0; corner < 10; ++corner) {
    const double radius = (corner % 2 == 0 ? size : 0.45 * size) * theme().scale();
    const double angle = corner * std::numbers::pi / 5;
    star << centre + radius * QPointF(std::sin(angle), -std::cos(angle));
  }
  painter.setPen(pen(theme().colours().text, 1.2));
  painter.setBrush(QColor(0xffd23f));
  painter.drawPolygon(star);
}

void drawStart(QPainter& painter, QPointF centre) {
  drawDot(painter, centre, 8, theme().colours().surface, theme().colours().text);
  drawDot(painter, centre, 2.5, theme().colours().text, theme().colours().text);
}

void drawForbidden(QPainter& painter, const QPainterPath& area) {
  painter.fillPath(area, faded(theme().colours().canvas, 0.62F));
  painter.fillPath(area, QBrush(faded(theme().colours().muted, 0.35F), Qt::BDiagPattern));
}

// Text with a rim, legible over contours and trails.
void drawLabel(QPainter& painter, QPointF baseline, const QString& text, const QColor& colour) {
  QPainterPath outline;
  outline.addText(baseline, painter.font(), text);
  painter.strokePath(outline, pen(faded(theme().colours().surface, 0.85F), 3));
  painter.setPen(colour);
  painter.drawText(baseline, text);
}

// 1, 2 or 5 times a power of ten.
double roundSpacing(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

bool nonnegative(const Landscape& landscape) {
  return landscape.model.constraint.kind == ConstraintKind::nonnegative;
}

}  // namespace

void LandscapeView::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  paintGround(painter);
  paintAxes(painter);
  for (const Footstep& minimiser : minimisers_) {
    drawStar(painter, withinReach(positionOf(minimiser.place)), 15);  // Larger than a path's dot.
  }
  for (int index = 0; index < std::ssize(trails_); ++index) {
    if (index != focus_) paintTrail(painter, trails_[index]);
  }
  if (focus_) paintTrail(painter, trails_[*focus_]);
  drawStart(painter, withinReach(positionOf(start_)));
  if (const Footstep* footstep = footstepInFocus(); footstep != nullptr && footstep->halves) {
    paintHalves(painter, *footstep->halves, theme().series(trails_[*focus_].colour));
  }
  paintKey(painter);
}

void LandscapeView::paintGround(QPainter& painter) {
  const double ratio = devicePixelRatioF();
  if (ground_.size() != size() * ratio) {
    constexpr int cell = 4;
    const Array<double> samples =
        sampleObjective(*landscape_, placeAt({0, 0}), placeAt(QPointF(width(), height())),
                        Shape{width() / cell + 2, height() / cell + 2});
    const ContourColours colours = theme().dark() ? ContourColours{0x415873, 0x1b1f26, 0x566578}
                                                  : ContourColours{0xb7cde3, 0xffffff, 0x9fb1c4};
    ground_ = drawContours(samples, size() * ratio, colours, ratio * theme().scale() * 0.9);
  }
  painter.drawImage(rect(), ground_);
  if (!nonnegative(*landscape_)) return;

  const QPointF origin = positionOf({0, 0});
  constexpr int beyond = 9;  // The edges of the hatching stay out of sight.
  const QRectF view = QRectF(rect()).adjusted(-beyond, -beyond, beyond, beyond);
  const QPointF corner(std::clamp(origin.x(), view.left(), view.right()),
                       std::clamp(origin.y(), view.top(), view.bottom()));
  QPainterPath outside;
  outside.addRect(view);
  outside.addRect(QRectF(corner, view.topRight()));
  drawForbidden(painter, outside);
}

void LandscapeView::paintAxes(QPainter& painter) const {
  const QColor colour = theme().colours().muted;
  const QPointF origin = positionOf({0, 0});
  painter.setPen(pen(colour, 1));
  if (origin.y() >= 0 && origin.y() <= height()) {
    painter.drawLine(QLineF(0, origin.y(), width(), origin.y()));
  }
  if (origin.x() >= 0 && origin.x() <= width()) {
    painter.drawLine(QLineF(origin.x(), 0, origin.x(), height()));
  }

  // The numbers follow an axis, or the edge of the view where that axis is out of sight.
  const QFontMetricsF metrics(font());
  const double line = metrics.height();
  const double spacing = roundSpacing(4 * line / pixelsPerUnit());
  const double baseline = std::max(line, std::min(origin.y() + line, height() - 5.0));
  const double right = std::min(origin.x(), static_cast<double>(width())) - 6;
  const auto drawAtLeft = [&](double y, const QString& text, const QColor& ink) {
    drawLabel(painter, {std::max(4.0, right - metrics.horizontalAdvance(text)), y}, text, ink);
  };
  const Point2 first = placeAt({2 * line, height() - 2 * line});
  const Point2 last = placeAt({width() - 3 * line, 2.2 * line});
  for (auto tick = std::lround(std::ceil(first.x / spacing)); tick * spacing <= last.x; ++tick) {
    if (tick == 0) continue;
    const QString text = shortNumber(tick * spacing, 6);
    const double x = positionOf({tick * spacing, 0}).x();
    drawLabel(painter, {x - metrics.horizontalAdvance(text) / 2, baseline}, text, colour);
  }
  for (auto tick = std::lround(std::ceil(first.y / spacing)); tick * spacing <= last.y; ++tick) {
    const double y = positionOf({0, tick * spacing}).y() + line / 3;
    drawAtLeft(tick == 0 ? baseline : y, shortNumber(tick * spacing, 6), colour);
  }
  drawLabel(painter, {width() - 1.5 * line, baseline}, QStringLiteral("x₁"),
            theme().colours().text);
  drawAtLeft(1.1 * line, QStringLiteral("x₂"), theme().colours().text);
}

void LandscapeView::paintTrail(QPainter& painter, const Trail& trail) const {
  QPolygonF path;
  for (const Footstep& footstep : trail.walk.footsteps) {
    path << withinReach(positionOf(footstep.place));
  }
  if (path.isEmpty()) return;
  const QColor colour = theme().series(trail.colour);
  const int reached = std::min(iteration_, static_cast<int>(path.size()) - 1);

  const QRectF view = QRectF(rect()).adjusted(-10, -10, 10, 10);
  painter.setPen(pen(faded(colour, 0.55F), theme().lineWidth() * 0.7));
  drawPath(painter, path.mid(reached), view);
  painter.setPen(pen(colour, theme().lineWidth() * 1.4));
  drawPath(painter, path.first(reached + 1), view);
  for (int index = 1; index < path.size(); ++index) {
    if (!view.contains(path[index]) || QLineF(path[index - 1], path[index]).length() < 2) continue;
    drawDot(painter, path[index], index <= reached ? 3 : 2.2,
            index <= reached ? colour : faded(colour, 0.7F), Qt::transparent);
  }
  drawDot(painter, path[reached], 5.5, colour, theme().colours().surface);
}

void LandscapeView::paintHalves(QPainter& painter, const StepHalves& halves,
                                const QColor& colour) const {
  const QPointF origin = withinReach(positionOf(halves.origin));
  const QPointF forward = withinReach(positionOf(halves.forward));
  const QPointF proximal = withinReach(positionOf(halves.proximal));

  // A ball of the norm ‖·‖ of 1/S. Only its shape tells anything, so its size is fixed.
  const QSizeF shape(std::sqrt(halves.metric.x), std::sqrt(halves.metric.y));
  const double longest = std::max(shape.width(), shape.height());
  if (longest > 0 && std::isfinite(longest)) {
    drawEllipse(painter, origin, shape * (52 * theme().scale() / longest), colour);
  }

  const Footstep& previous = trails_[*focus_].walk.footsteps[iteration_ - 1];
  const QPointF before = withinReach(positionOf(previous.place));
  if (QLineF(before, origin).length() >= 1) drawExtrapolation(painter, before, origin);
  drawArrow(painter, origin, forward, Qt::SolidLine);
  drawArrow(painter, forward, proximal, Qt::DashLine);
}

void LandscapeView::paintKey(QPainter& painter) const {
  // In a small view the key gives way to the paths.
  QFont type = font();
  const double room = std::clamp(height() / (26.0 * fontMetrics().height()), 0.6, 1.0);
  type.setPointSizeF(std::max(type.pointSizeF() * room, std::min(type.pointSizeF(), 8.0)));
  painter.setFont(type);
  const QFontMetricsF metrics(type);
  const double line = metrics.height() * (room < 1 ? 1.25 : 1.4);
  const QPointF half(line * 0.75, 0);
  std::vector<std::pair<QString, std::function<void(QPointF)>>> rows{
      {tr("start: drag it"), [&](QPointF at) { drawStart(painter, at); }},
      {tr("minimiser"), [&](QPointF at) { drawStar(painter, at, 8); }}};
  if (nonnegative(*landscape_)) {
    rows.emplace_back(tr("not feasible"), [&](QPointF at) {
      QPainterPath patch;
      patch.addRect(QRectF(at - half - QPointF(0, line / 3), at + half + QPointF(0, line / 3)));
      drawForbidden(painter, patch);
    });
  }
  if (const Footstep* footstep = footstepInFocus(); footstep != nullptr && footstep->halves) {
    rows.emplace_back(tr("metric"), [&](QPointF at) {
      drawEllipse(painter, at, {half.x(), line / 3}, theme().series(trails_[*focus_].colour));
    });
    rows.emplace_back(tr("forward step"),
                      [&](QPointF at) { drawArrow(painter, at - half, at + half, Qt::SolidLine); });
    rows.emplace_back(tr("proximal step"),
                      [&](QPointF at) { drawArrow(painter, at - half, at + half, Qt::DashLine); });
    if (footstep->record.inertia != 0) {
      rows.emplace_back(tr("extrapolation"), [&](QPointF at) {
        drawExtrapolation(painter, at - half, at + half * 0.8);
      });
    }
  }

  double widest = 0;
  for (const auto& row : rows) widest = std::max(widest, metrics.horizontalAdvance(row.first));
  QRectF box(0, 8, widest + 2.6 * line, (static_cast<double>(rows.size()) + 0.4) * line);
  box.moveRight(width() - 8);
  painter.setPen(pen(theme().colours().line, 1));
  painter.setBrush(faded(theme().colours().surface, 0.88F));
  painter.drawRoundedRect(box, 5, 5);
  QPointF at = box.topLeft() + QPointF(1.1 * line, 0.7 * line);
  for (const auto& [text, drawSymbol] : rows) {
    drawSymbol(at);
    painter.setPen(theme().colours().text);
    painter.drawText(at + QPointF(1.1 * line, metrics.height() / 2 - metrics.descent()), text);
    at.ry() += line;
  }
}

}  // namespace proxlens::ui
