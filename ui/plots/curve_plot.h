#pragma once

#include <QWidget>
#include <optional>

#include "ui/plots/chart.h"

class QCustomPlot;

namespace proxlens::ui {

// A chart in the theme's colours, its axes fitted to its curves.
class CurvePlot : public QWidget {
  Q_OBJECT

 public:
  struct LegendEntry {
    QString text;
    QRect place;         // In this widget.
    bool whole = false;  // Nothing clips it.
  };

  explicit CurvePlot(QWidget* parent = nullptr);

  const Chart& chart() const { return chart_; }
  void setChart(Chart chart);
  // A vertical line.
  std::optional<double> cursorAt() const { return cursor_; }
  void setCursorAt(std::optional<double> x);

  // Where a point of the chart lies in this widget.
  QPoint positionOf(double x, double y) const;
  std::vector<LegendEntry> legend() const;  // As it is drawn.
  QImage toImage(double scale) const;       // Of the size of the widget.

 signals:
  // A click or a drag, in the chart's coordinates.
  void picked(double x, double y);

 protected:
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  void redraw();

  QCustomPlot* plot_;
  Chart chart_;
  std::optional<double> cursor_;
};

}  // namespace proxlens::ui
