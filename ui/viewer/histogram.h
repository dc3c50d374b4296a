#pragma once

#include <QWidget>
#include <optional>

#include "ui/viewer/render.h"

namespace proxlens::ui {

// The values of a picture, with a handle to drag for black and one for white. Its axis is bent by
// the same gamma as the view, so that a sky is not squeezed into one bar.
class Histogram : public QWidget {
  Q_OBJECT

 public:
  Histogram();

  void setPicture(const Picture& picture, Index channel);
  void setDisplay(const Display& display);
  double positionOf(double value) const;

 signals:
  void dragged(double black, double white);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

 private:
  double valueAt(double position) const;
  void fitAxis();

  std::vector<double> sample_;
  Display display_;
  Range axis_{0, 1};
  std::optional<bool> holdsWhite_;  // While a handle is dragged.
};

}  // namespace proxlens::ui
