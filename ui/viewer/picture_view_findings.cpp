#include <QPainter>
#include <cmath>

#include "ui/viewer/picture_view.h"

namespace proxlens::ui {

void PictureView::setFindings(Findings findings) {
  if (findings == findings_) return;
  findings_ = std::move(findings);
  update();
}

void PictureView::setPixelSize(double nanometres) {
  if (std::exchange(pixelSize_, nanometres) != nanometres) update();
}

void PictureView::setOverlay(Overlay overlay) {
  overlay_ = std::move(overlay);
  update();
}

void PictureView::paintOverlay(QPainter& painter, int side) const {
  if (overlay_.picture.isNull()) return;
  painter.save();
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.translate(positionOf({}, side));
  painter.scale(scale().x(), scale().y());
  painter.drawImage(overlay_.part, overlay_.picture);
  painter.restore();
}

void PictureView::paintFindings(QPainter& painter, int side) const {
  painter.save();
  const QRectF seen = visiblePart();
  const auto fill = [&](const std::vector<QRectF>& rectangles, const QBrush& brush) {
    for (const QRectF& one : rectangles) {
      if (!one.intersects(seen)) continue;
      const QRectF area =
          QRectF(positionOf(one.topLeft(), side), positionOf(one.bottomRight(), side)).normalized();
      painter.fillRect(area.toAlignedRect(), brush);
    }
  };
  painter.setRenderHint(QPainter::Antialiasing, false);
  fill(findings_.missing, QBrush(QColor(86, 180, 233), Qt::BDiagPattern));
  fill(findings_.saturated, QColor(240, 200, 40));
  painter.setRenderHint(QPainter::Antialiasing);
  const auto circle = [&](const std::vector<QPointF>& places, QColor colour, double radius) {
    painter.setPen(QPen(colour, 1.3));
    for (const QPointF& place : places) {
      if (seen.contains(place)) painter.drawEllipse(positionOf(place, side), radius, radius);
    }
  };
  circle(findings_.outliers, QColor(255, 96, 128), std::max(3.0, scale().x()));
  circle(findings_.stars, QColor(60, 220, 150), std::max(8.0, 5 * scale().x()));
  painter.restore();
}

void PictureView::setKernels(Kernels kernels) {
  kernels_ = std::move(kernels);
  update();
}

// Those of the outer places are moved in, so that all of each shows and the captions stay clear.
void PictureView::paintKernels(QPainter& painter, int side) const {
  const double room = std::min(kernels_.spacing.width() * scale().x(),
                               kernels_.spacing.height() * std::abs(scale().y()));
  const double half = std::clamp(0.22 * room, 8.0, 40.0);
  const QPointF corner(pictureSize().width(), pictureSize().height());
  const QRectF frame = QRectF(positionOf({}, side), positionOf(corner, side)).normalized();
  const double captions = 2.0 * painter.fontMetrics().height();
  const QRectF inside = frame.adjusted(half + 2, half + 2 + captions, -half - 2, -half - 2);
  if (!inside.isValid()) return;
  painter.save();
  painter.setPen(QColor(255, 255, 255, 110));
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  for (const auto& [place, picture] : kernels_.all) {
    const QPointF at = positionOf(place, side);
    const QRectF square(std::clamp(at.x(), inside.left(), inside.right()) - half,
                        std::clamp(at.y(), inside.top(), inside.bottom()) - half, 2 * half,
                        2 * half);
    painter.drawImage(square, picture);
    painter.drawRect(square);
  }
  painter.restore();
}

// 1, 2 or 5 times a power of ten, and at most a fifth of the view.
double PictureView::scaleBarLength() const {
  const double most = visiblePart().width() * pixelSize_ / 5;
  if (!(most > 0)) return 0;
  const double power = std::pow(10, std::floor(std::log10(most)));
  return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

QString PictureView::scaleBarText() const {
  const double length = scaleBarLength();
  if (length == 0) return {};
  return length >= 1e6   ? tr("%1 mm").arg(length / 1e6)
         : length >= 1e3 ? tr("%1 µm").arg(length / 1e3)
                         : tr("%1 nm").arg(length);
}

void PictureView::paintScaleBar(QPainter& painter, const QRectF& area) const {
  const QString text = scaleBarText();
  const QFontMetricsF metrics(painter.font());
  if (text.isEmpty() || area.height() < 4 * metrics.height()) return;
  const double length = scaleBarLength() / pixelSize_ * scale().x();
  QRectF plate(0, 0, std::max(length, metrics.horizontalAdvance(text)) + 12, metrics.height() + 12);
  plate.moveBottomLeft(area.bottomLeft() + QPointF(6, -6));
  painter.save();
  painter.fillRect(plate, QColor(0, 0, 0, 160));
  painter.fillRect(QRectF(plate.center().x() - length / 2, plate.bottom() - 8, length, 3),
                   Qt::white);
  painter.setPen(Qt::white);
  painter.drawText(plate.adjusted(0, 2, 0, 0), Qt::AlignHCenter | Qt::AlignTop, text);
  painter.restore();
}

}  // namespace proxlens::ui
