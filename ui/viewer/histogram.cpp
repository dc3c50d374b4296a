#include "ui/viewer/histogram.h"

#include <QMouseEvent>
#include <QPainter>
#include <cmath>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr double histogramMargin = 6;
constexpr int barWidth = 3;

}  // namespace

Histogram::Histogram() {
  setObjectName("histogram");
  setAccessibleName(tr("Histogram"));
  setFixedHeight(46);
  setMinimumWidth(80);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setCursor(Qt::SizeHorCursor);
}

void Histogram::setPicture(const Picture& picture, Index channel) {
  sample_ = sortedSample(picture, channel);
  fitAxis();
}

void Histogram::setDisplay(const Display& display) {
  display_ = display;
  fitAxis();
}

// The axis holds still under a drag.
void Histogram::fitAxis() {
  if (!holdsWhite_) {
    axis_ = display_.range;
    if (!sample_.empty())
      axis_ = {std::min(axis_.low, sample_.front()), std::max(axis_.high, sample_.back())};
  }
  update();
}

double Histogram::positionOf(double value) const {
  const double share = std::clamp((value - axis_.low) / (axis_.high - axis_.low), 0.0, 1.0);
  return histogramMargin + (width() - 2 * histogramMargin) * std::pow(share, 1 / display_.gamma);
}

double Histogram::valueAt(double position) const {
  const double share =
      std::clamp((position - histogramMargin) / (width() - 2 * histogramMargin), 0.0, 1.0);
  return std::lerp(axis_.low, axis_.high, std::pow(share, display_.gamma));
}

void Histogram::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  const auto& colours = theme().colours();
  painter.fillRect(rect(), palette().base());
  if (!(axis_.high > axis_.low)) return;
  std::vector<double> counts(width() / barWidth + 1);
  for (const double value : sample_)
    ++counts[static_cast<std::size_t>(positionOf(value)) / barWidth];
  // On a logarithmic scale, or the few bright pixels would not show.
  const double tallest = std::log1p(std::max(std::ranges::max(counts), 1.0));
  for (std::size_t bar = 0; bar < counts.size(); ++bar) {
    const double tall = (height() - 3) * std::log1p(counts[bar]) / tallest;
    painter.fillRect(QRectF(static_cast<double>(bar * barWidth), height() - tall, barWidth, tall),
                     colours.muted);
  }
  painter.setRenderHint(QPainter::Antialiasing);
  for (const bool white : {false, true}) {
    const double x = positionOf(white ? display_.range.high : display_.range.low);
    painter.setPen(QPen(theme().series(0), 1.5));
    painter.drawLine(QLineF(x, 0, x, height()));
    painter.setBrush(white ? Qt::white : Qt::black);
    painter.drawEllipse(QPointF(x, 6), 4.5, 4.5);
  }
}

void Histogram::mousePressEvent(QMouseEvent* event) {
  holdsWhite_ =
      2 * event->position().x() > positionOf(display_.range.low) + positionOf(display_.range.high);
  mouseMoveEvent(event);
}

void Histogram::mouseMoveEvent(QMouseEvent* event) {
  if (!holdsWhite_) return;
  Range range = display_.range;
  (*holdsWhite_ ? range.high : range.low) = valueAt(event->position().x());
  if (range.high > range.low) emit dragged(range.low, range.high);
}

void Histogram::mouseReleaseEvent(QMouseEvent*) {
  holdsWhite_.reset();
}

}  // namespace proxlens::ui
