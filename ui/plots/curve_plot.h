#pragma once

#include <QPointer>
#include <QWidget>
#include <optional>

#include "ui/plots/chart.h"

class QCustomPlot;
class QToolButton;

namespace proxlens::ui {

class PlotReadout;
class PlotZoom;

// A chart in the theme's colours, its axes fitted to its curves. The mouse and the keyboard read
// its values, zoom it, pan it and maximise it.
class CurvePlot : public QWidget {
  Q_OBJECT

 public:
  struct LegendEntry {
    QString text;
    QRect place;         // In this widget.
    bool whole = false;  // Nothing clips it.
  };

  explicit CurvePlot(QWidget* parent = nullptr);
  ~CurvePlot() override;

  const Chart& chart() const { return chart_; }
  void setChart(Chart chart);  // A zoom lasts while the axes show the same quantities.
  // A vertical line.
  std::optional<double> cursorAt() const { return cursor_; }
  void setCursorAt(std::optional<double> x);

  // Over the whole window, but for its menus and bars.
  bool maximised() const { return !cover_.isNull(); }
  void setMaximised(bool on);
  // The widget that shows the chart and takes its input: this one, unless it is maximised.
  QWidget* surface() { return maximised() ? cover_.data() : this; }
  QString reading() const;  // The values that are written beside a point; empty where none are.

  // Where a point of the chart lies on the surface.
  QPoint positionOf(double x, double y) const;
  std::vector<LegendEntry> legend() const;  // As it is drawn.
  QImage toImage(double scale) const;       // Of the size of the widget.

 signals:
  // A click, or a drag while it is not zoomed, in the chart's coordinates.
  void picked(double x, double y);

 protected:
  bool event(QEvent* event) override;
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  bool takeInput(QEvent& event);
  bool takeMouse(const QMouseEvent& event);
  bool takeKey(const QKeyEvent& event);
  void redraw();
  void placeButtons();

  QCustomPlot* plot_;
  PlotReadout* readout_;
  std::unique_ptr<PlotZoom> zoom_;
  QToolButton* reset_;
  QToolButton* maximise_;
  QPointer<QWidget> cover_;
  Chart chart_;
  std::optional<double> cursor_;
  QPointF pressedAt_;
  std::optional<QPointF> draggedTo_;  // While a drag pans.
};

}  // namespace proxlens::ui
