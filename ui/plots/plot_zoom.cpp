#include "ui/plots/plot_zoom.h"

#include <qcustomplot.h>

#include "ui/plots/chart_axes.h"

namespace proxlens::ui {

void PlotZoom::zoom(double factor, QPointF about) {
  const QRect axes = plot_.axisRect()->rect();
  const auto moved = [&](QPointF corner) { return about + (corner - about) / factor; };
  show(moved(axes.bottomLeft()), moved(axes.bottomLeft() + QPoint(axes.width(), -axes.height())));
}

void PlotZoom::pan(QPointF by) {
  const QRect axes = plot_.axisRect()->rect();
  show(axes.bottomLeft() - by, axes.bottomLeft() + QPoint(axes.width(), -axes.height()) - by);
}

void PlotZoom::show(QPointF bottomLeft, QPointF topRight) {
  const Ranges wanted{
      {{plot_.xAxis->pixelToCoord(bottomLeft.x()), plot_.xAxis->pixelToCoord(topRight.x())},
       {plot_.yAxis->pixelToCoord(bottomLeft.y()), plot_.yAxis->pixelToCoord(topRight.y())}}};
  for (const QCPAxis* axis : {plot_.xAxis, plot_.yAxis}) {
    const auto [low, high] = wanted[axis == plot_.xAxis ? 0 : 1];
    const Axis scale{.logarithmic = axis->scaleType() == QCPAxis::stLogarithmic};
    // The ticks of a narrower range could not be told apart.
    if (!showable(low, scale) || !showable(high, scale) || !QCPRange::validRange(low, high) ||
        high - low < 1e-5 * std::abs(high)) {
      return;
    }
  }
  ranges_ = wanted;
}

void PlotZoom::apply() const {
  if (!ranges_) return;
  plot_.xAxis->setRange((*ranges_)[0].first, (*ranges_)[0].second);
  plot_.yAxis->setRange((*ranges_)[1].first, (*ranges_)[1].second);
  for (int index = 0; index < plot_.itemCount(); ++index)
    plot_.item(index)->setClipToAxisRect(true);
}

}  // namespace proxlens::ui
