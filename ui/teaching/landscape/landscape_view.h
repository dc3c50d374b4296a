#pragma once

#include <QImage>
#include <QWidget>
#include <optional>
#include <vector>

#include "core/teaching/walk.h"

namespace proxlens::ui {

// One method's walk, as it is drawn.
struct Trail {
  Choice method;
  int colour = 0;  // For Theme::series.
  Walk walk;
  QString title;
  RateBound bound;  // Empty unless bounds are wanted.
};

// The contours of a landscape with the trails on it. Both axes have one scale, so that a circle
// looks like one. A click, a drag or an arrow key moves the start, and the wheel zooms.
class LandscapeView : public QWidget {
  Q_OBJECT

 public:
  explicit LandscapeView(QWidget* parent = nullptr);

  // The landscape must outlive the view.
  void setLandscape(const Landscape& landscape, std::vector<Footstep> minimisers);
  const std::vector<Trail>& trails() const { return trails_; }
  void setTrails(Point2 start, std::vector<Trail> trails);
  // Each trail is bold up to this iteration. The one in focus shows that iteration's halves.
  void setMoment(int iteration, std::optional<int> focus);

  QPointF positionOf(Point2 place) const;
  Point2 placeAt(QPointF position) const;
  bool fitted() const { return zoom_ == 1; }
  void fit();

 signals:
  void startMoved(Point2 place);
  void viewChanged();

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  double pixelsPerUnit() const;
  void zoomBy(double factor, QPointF about);
  void redraw();
  const Footstep* footstepInFocus() const;

  void paintGround(QPainter& painter);
  void paintAxes(QPainter& painter) const;
  void paintTrail(QPainter& painter, const Trail& trail) const;
  void paintHalves(QPainter& painter, const StepHalves& halves, const QColor& colour) const;
  void paintKey(QPainter& painter) const;

  const Landscape* landscape_ = &landscapes().front();
  std::vector<Footstep> minimisers_;
  std::vector<Trail> trails_;
  Point2 start_;
  int iteration_ = 0;
  std::optional<int> focus_;
  double zoom_ = 1;
  Point2 centre_;
  QImage ground_;  // The contours; null once they are out of date.
};

}  // namespace proxlens::ui
