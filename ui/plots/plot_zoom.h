#pragma once

#include <QPointF>
#include <array>
#include <optional>

class QCustomPlot;

namespace proxlens::ui {

// The part of a plot that the user has chosen to see. Positions are in the plot's pixels.
class PlotZoom {
 public:
  explicit PlotZoom(QCustomPlot& plot) : plot_(plot) {}

  bool active() const { return ranges_.has_value(); }
  void reset() { ranges_.reset(); }
  void zoom(double factor, QPointF about);
  void pan(QPointF by);
  // Overrides the ranges of a plot that has just been drawn.
  void apply() const;

 private:
  using Ranges = std::array<std::pair<double, double>, 2>;

  void show(QPointF bottomLeft, QPointF topRight);

  QCustomPlot& plot_;
  std::optional<Ranges> ranges_;  // Of x and y.
};

}  // namespace proxlens::ui
