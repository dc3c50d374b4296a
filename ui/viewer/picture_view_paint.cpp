#include <QPainter>
#include <QPainterPath>
#include <cmath>

#include "ui/theme/theme.h"
#include "ui/viewer/picture_view.h"

namespace proxlens::ui {
namespace {

constexpr QColor ink(255, 196, 48);

// A pill of text in the upper corner of `area`, left out where it would not fit.
void paintCaption(QPainter& painter, const QString& caption, const QRectF& area, bool right) {
  const QFontMetricsF metrics(painter.font());
  const QString text = metrics.elidedText(caption, Qt::ElideRight, area.width() - 30);
  if (text.size() < std::min<qsizetype>(caption.size(), 4) || caption.isEmpty()) return;
  QRectF pill(area.x() + 6, area.y() + 6, metrics.horizontalAdvance(text) + 16,
              metrics.height() + 6);
  if (right) pill.moveRight(area.right() - 6);
  painter.setPen(Qt::NoPen);
  painter.setBrush(QColor(0, 0, 0, 160));
  painter.drawRoundedRect(pill, 5, 5);
  painter.setPen(Qt::white);
  painter.drawText(pill, Qt::AlignCenter, text);
}

void paintWipe(QPainter& painter, double x, const QRectF& area) {
  const QPointF knob(x, area.center().y());
  const double size = 11 * theme().scale();
  painter.setPen(QPen(QColor(0, 0, 0, 90), 4));
  painter.drawLine(QLineF(x, area.top() + 2, x, area.bottom() - 2));
  painter.setPen(QPen(Qt::white, 2));
  painter.drawLine(QLineF(x, area.top() + 1, x, area.bottom() - 1));
  painter.setPen(QPen(QColor(0, 0, 0, 90), 1));
  painter.setBrush(Qt::white);
  painter.drawEllipse(knob, size, size);
  painter.setPen(QPen(QColor(40, 44, 52), 1.6, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  for (const double way : {-size, size}) {
    const QPointF chevron[] = {knob + QPointF(0.25, -0.3) * way, knob + QPointF(0.55, 0) * way,
                               knob + QPointF(0.25, 0.3) * way};
    painter.drawPolyline(chevron, 3);
  }
}

// The part moved by less than a pixel of the screen, so that none of those lies across two of the
// picture's and shows their mean.
QRectF onGrid(const QRectF& part, double zoom, QSize pixels) {
  const auto snapped = [zoom](double place) { return std::floor(place * zoom) / zoom; };
  return {QPointF(snapped(part.x()), snapped(part.y())), QSizeF(pixels) / zoom};
}

}  // namespace

void PictureView::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().colours().canvas);
  if (!message_.isEmpty() || visiblePart().isEmpty()) {
    painter.setPen(theme().colours().muted);
    painter.drawText(rect().adjusted(16, 8, -16, -8), Qt::AlignCenter | Qt::TextWordWrap, message_);
    return;
  }
  for (int side = 0; side < sideCount(); ++side) paintPane(painter, side);
  paintOverlays(painter);
}

void PictureView::paintPane(QPainter& painter, int side) {
  Pane& pane = panes_[side];
  // Under fractional scaling, whole pixels of the widget are not whole pixels of the screen.
  const QTransform toScreen = painter.deviceTransform();
  const QRectF exact = toScreen.mapRect(shownArea(side));
  const QSize pixels = exact.size().toSize().expandedTo({1, 1});
  const QRectF area = toScreen.inverted().mapRect(QRectF(exact.topLeft().toPoint(), pixels));
  QRectF part = visiblePart();
  if (zoom_ && *zoom_ == std::round(*zoom_) && aspect_ == 1) part = onGrid(part, *zoom_, pixels);
  if (pane.rendered.size() != pixels || pane.renderedPart != part) {
    const Pane& first = panes_[0];
    const bool twin = side == 1 && first.side.layers == pane.side.layers &&
                      first.side.display == pane.side.display;
    pane.rendered =
        twin ? first.rendered : ui::render(pane.side.layers, pane.side.display, part, pixels);
    pane.renderedPart = part;
  }

  QRectF shown = area;
  if (wiping() && side == 0) shown.setRight(wipeX());
  if (wiping() && side == 1) shown.setLeft(wipeX());
  painter.save();
  painter.setClipRect(shown);
  painter.drawImage(area, pane.rendered);
  paintOverlay(painter, side);
  painter.setRenderHint(QPainter::Antialiasing);
  paintCaption(painter, pane.side.caption, shown, wiping() && side == 1);
  painter.restore();
  painter.setRenderHint(QPainter::Antialiasing);
  if (wiping() && side == 1) paintWipe(painter, wipeX(), area);
  painter.setRenderHint(QPainter::Antialiasing, false);
}

void PictureView::paintMarks(QPainter& painter, int side) const {
  const auto paint = [&](const Stroke& stroke, QColor colour, double width) {
    QPolygonF path;
    for (const auto& [x, y] : stroke.points) path << positionOf({x + 0.5, y + 0.5}, side);
    painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    if (path.size() == 1) painter.drawPoint(path[0]);
    painter.drawPolyline(path);
  };
  const auto widthOf = [&](const Stroke& stroke) { return (2 * stroke.radius + 1) * scale().x(); };
  for (const Stroke& stroke : marks_.strokes) paint(stroke, {255, 64, 96, 110}, widthOf(stroke));
  for (const auto& [kind, stroke] : marks_.selection) {
    if (kind == SelectionMark::Kind::subject) {
      paint(stroke, {0, 0, 0, 150}, 13);
      paint(stroke, ink, 9);
    } else {
      const bool restores = kind == SelectionMark::Kind::restore;
      paint(stroke, restores ? QColor(60, 220, 150, 110) : QColor(20, 20, 60, 140),
            widthOf(stroke));
    }
  }
  if (!marks_.region) return;
  const QRectF region = QRectF(positionOf(marks_.region->topLeft(), side),
                               positionOf(marks_.region->bottomRight(), side))
                            .normalized();
  if (marks_.cropped) {
    QPainterPath outside;
    outside.addRect(shownArea(side));
    outside.addRect(region);
    painter.fillPath(outside, QColor(0, 0, 0, 150));
  }
  for (const QPen& pen : {QPen(QColor(0, 0, 0, 150), 3), QPen(ink, 1.5, Qt::DashLine)}) {
    painter.setPen(pen);
    painter.drawRect(region);
  }
}

void PictureView::paintOverlays(QPainter& painter) const {
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setBrush(Qt::NoBrush);
  for (int side = 0; side < (wiping() ? 1 : sideCount()); ++side) {
    const QRectF area = shownArea(side);
    painter.setClipRect(area);
    paintFindings(painter, side);
    paintKernels(painter, side);
    paintMarks(painter, side);
    if (side == 0) paintScaleBar(painter, area);
    if (crosshair_) {
      const QPointF at = positionOf(*crosshair_, side);
      painter.setPen(QPen(QColor(ink.red(), ink.green(), ink.blue(), 130), 1, Qt::DashLine));
      painter.drawLine(QLineF(area.left(), at.y(), area.right(), at.y()));
      painter.drawLine(QLineF(at.x(), area.top(), at.x(), area.bottom()));
    }
    if (!figure_ || tool_ == Tool::brush) continue;
    const QLineF line(positionOf(figure_->p1(), side), positionOf(figure_->p2(), side));
    // A dark edge keeps the figure visible on any picture.
    for (const QPen& pen : {QPen(QColor(0, 0, 0, 150), 4), QPen(ink, 2)}) {
      painter.setPen(pen);
      if (tool_ == Tool::rectangle) {
        painter.drawRect(QRectF(line.p1(), line.p2()).normalized());
      } else if (tool_ == Tool::circle || line.isNull()) {
        const double radius = line.isNull() ? 12 : line.length();
        painter.drawEllipse(line.p1(), radius, radius);
      } else {
        painter.drawLine(line);
        painter.drawEllipse(line.p1(), 2.5, 2.5);
      }
    }
  }
}

}  // namespace proxlens::ui
