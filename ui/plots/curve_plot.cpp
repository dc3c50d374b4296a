#include "ui/plots/curve_plot.h"

#include <qcustomplot.h>

#include "ui/plots/chart_drawing.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {

CurvePlot::CurvePlot(QWidget* parent) : QWidget(parent), plot_(new QCustomPlot(this)) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(plot_);
  plot_->setAttribute(Qt::WA_TransparentForMouseEvents);
  plot_->setFocusPolicy(Qt::NoFocus);
  setMinimumSize(160, 90);
  connect(&theme(), &Theme::changed, this, &CurvePlot::redraw);
  redraw();
}

void CurvePlot::setChart(Chart chart) {
  chart_ = std::move(chart);
  redraw();
}

void CurvePlot::setCursorAt(std::optional<double> x) {
  if (std::exchange(cursor_, x) != x) redraw();
}

QPoint CurvePlot::positionOf(double x, double y) const {
  plot_->replot();
  return QPointF(plot_->xAxis->coordToPixel(x), plot_->yAxis->coordToPixel(y)).toPoint();
}

std::vector<CurvePlot::LegendEntry> CurvePlot::legend() const {
  plot_->replot();
  const QCPLegend& legend = *plot_->legend;
  const bool inset = legend.layout() == plot_->axisRect()->insetLayout();
  const QRect room = inset ? plot_->axisRect()->rect() : rect();
  std::vector<LegendEntry> entries;
  for (int i = 0; legend.visible() && i < legend.itemCount(); ++i) {
    auto* item = static_cast<QCPPlottableLegendItem*>(legend.item(i));
    if (item == nullptr) continue;  // The last row need not be full.
    const QRect needed(item->outerRect().topLeft(), legend.item(i)->minimumOuterSizeHint());
    entries.push_back(
        {item->plottable()->name(), needed, (room & item->outerRect()).contains(needed)});
  }
  return entries;
}

QImage CurvePlot::toImage(double scale) const {
  return plot_->toPixmap(width(), height(), scale).toImage();
}

void CurvePlot::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

void CurvePlot::mouseMoveEvent(QMouseEvent* event) {
  if (!event->buttons().testFlag(Qt::LeftButton)) return;
  emit picked(plot_->xAxis->pixelToCoord(event->position().x()),
              plot_->yAxis->pixelToCoord(event->position().y()));
}

void CurvePlot::resizeEvent(QResizeEvent*) {
  redraw();
}

void CurvePlot::redraw() {
  drawChart(*plot_, chart_, size(), cursor_);
  plot_->replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace proxlens::ui
