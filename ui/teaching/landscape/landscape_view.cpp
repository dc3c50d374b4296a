#include "ui/teaching/landscape/landscape_view.h"

#include <QKeyEvent>
#include <QMouseEvent>
#include <algorithm>

#include "ui/theme/theme.h"

namespace proxlens::ui {

LandscapeView::LandscapeView(QWidget* parent) : QWidget(parent) {
  setObjectName("map");
  setAccessibleName(tr("Landscape. The arrow keys move the start; plus and minus zoom."));
  setFocusPolicy(Qt::StrongFocus);
  setCursor(Qt::CrossCursor);
  setMinimumSize(240, 200);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  connect(&theme(), &Theme::changed, this, &LandscapeView::redraw);
}

void LandscapeView::setLandscape(const Landscape& landscape, std::vector<Footstep> minimisers) {
  landscape_ = &landscape;
  minimisers_ = std::move(minimisers);
  redraw();
}

void LandscapeView::setTrails(Point2 start, std::vector<Trail> trails) {
  start_ = start;
  trails_ = std::move(trails);
  focus_.reset();
  update();
}

void LandscapeView::setMoment(int iteration, std::optional<int> focus) {
  iteration_ = iteration;
  focus_ = focus;
  update();
}

const Footstep* LandscapeView::footstepInFocus() const {
  if (!focus_) return nullptr;
  const std::vector<Footstep>& footsteps = trails_[*focus_].walk.footsteps;
  return iteration_ < std::ssize(footsteps) ? &footsteps[iteration_] : nullptr;
}

double LandscapeView::pixelsPerUnit() const {
  return zoom_ * std::min(width() / (landscape_->high.x - landscape_->low.x),
                          height() / (landscape_->high.y - landscape_->low.y));
}

QPointF LandscapeView::positionOf(Point2 place) const {
  return QRectF(rect()).center() +
         QPointF(place.x - centre_.x, centre_.y - place.y) * pixelsPerUnit();
}

Point2 LandscapeView::placeAt(QPointF position) const {
  const QPointF offset = (position - QRectF(rect()).center()) / pixelsPerUnit();
  return {centre_.x + offset.x(), centre_.y - offset.y()};
}

void LandscapeView::fit() {
  zoom_ = 1;
  centre_ = {(landscape_->low.x + landscape_->high.x) / 2,
             (landscape_->low.y + landscape_->high.y) / 2};
  redraw();
  emit viewChanged();
}

void LandscapeView::zoomBy(double factor, QPointF about) {
  const double zoom = std::clamp(zoom_ * factor, 0.25, 1000.0);
  const Point2 fixed = placeAt(about);
  centre_ = {fixed.x + (centre_.x - fixed.x) * zoom_ / zoom,
             fixed.y + (centre_.y - fixed.y) * zoom_ / zoom};
  zoom_ = zoom;
  redraw();
  emit viewChanged();
}

void LandscapeView::redraw() {
  ground_ = {};
  update();
}

void LandscapeView::resizeEvent(QResizeEvent*) {
  redraw();
}

void LandscapeView::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

void LandscapeView::mouseMoveEvent(QMouseEvent* event) {
  if (!event->buttons().testFlag(Qt::LeftButton)) return;
  emit startMoved(placeAt({std::clamp<double>(event->position().x(), 0, width()),
                           std::clamp<double>(event->position().y(), 0, height())}));
}

void LandscapeView::wheelEvent(QWheelEvent* event) {
  zoomBy(std::pow(1.3, event->angleDelta().y() / 120.0), event->position());
}

void LandscapeView::keyPressEvent(QKeyEvent* event) {
  constexpr double nudge = 8;
  const QPointF start = positionOf(start_);
  const Footstep* footstep = footstepInFocus();
  const QPointF latest = footstep != nullptr ? positionOf(footstep->place) : start;
  switch (event->key()) {
    case Qt::Key_Left: emit startMoved(placeAt(start - QPointF(nudge, 0))); break;
    case Qt::Key_Right: emit startMoved(placeAt(start + QPointF(nudge, 0))); break;
    case Qt::Key_Up: emit startMoved(placeAt(start - QPointF(0, nudge))); break;
    case Qt::Key_Down: emit startMoved(placeAt(start + QPointF(0, nudge))); break;
    case Qt::Key_Plus:
    case Qt::Key_Equal: zoomBy(1.5, latest); break;
    case Qt::Key_Minus: zoomBy(1 / 1.5, latest); break;
    case Qt::Key_0: fit(); break;
    default: QWidget::keyPressEvent(event);
  }
}

}  // namespace proxlens::ui
