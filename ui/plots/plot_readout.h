#pragma once

#include <QWidget>
#include <optional>

#include "ui/plots/chart.h"

class QCustomPlot;

namespace proxlens::ui {

// Lies over a plot, marks one point of its chart, and writes that point's values beside it.
class PlotReadout : public QWidget {
 public:
  // It becomes the plot's child. The chart must outlive it, and may change.
  PlotReadout(QCustomPlot& plot, const Chart& chart);

  void pointAt(QPointF position);  // The nearest point in view, or the cell of a heat map there.
  // Goes on by so many points, and to another curve. At first it takes the last point.
  void move(int points, int curves);
  void clear();
  QString text() const;
  std::optional<QPointF> position() const;

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  // In a heat map, the row and the column.
  struct Place {
    int curve = 0;
    int point = 0;
  };

  int curveCount() const;
  int pointCount(int curve) const;
  std::optional<QPointF> valuesAt(Place place) const;
  std::optional<QPointF> positionOf(Place place) const;  // Nothing where it is out of view.
  std::optional<Place> nearest(QPointF position, std::optional<int> curve = {}) const;
  void mark(std::optional<Place> place);

  QCustomPlot& plot_;
  const Chart& chart_;
  std::optional<Place> place_;
};

}  // namespace proxlens::ui
