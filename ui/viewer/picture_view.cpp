#include "ui/viewer/picture_view.h"

#include <QKeyEvent>
#include <QMouseEvent>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "ui/theme/theme.h"

// Geometry and input. The painting is in picture_view_paint.cpp.

namespace proxlens::ui {
namespace {

constexpr double paneGap = 4;
constexpr double wipeGrip = 12;
constexpr double greatestZoom = 64;
constexpr double clickSlack = 3;  // A press that moves this far is a drag.

}  // namespace

PictureView::PictureView(QWidget* parent) : QWidget(parent) {
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setAccessibleName(tr("Picture"));
  setAccessibleDescription(
      tr("Plus and minus zoom, the arrow keys pan, and with Shift they move the wipe."));
  connect(&theme(), &Theme::changed, this, qOverload<>(&QWidget::update));
}

void PictureView::setPicture(const Picture& picture, const Display& display,
                             const QString& caption) {
  setSides({{picture}, display, caption});
}

void PictureView::setSides(Side first, std::optional<Side> second) {
  const QSizeF size = pictureSize();
  const QRectF pane = paneRect(0);
  panes_.resize(second ? 2 : 1);
  for (std::size_t i = 0; i < panes_.size(); ++i) {
    Side& side = i == 0 ? first : *second;
    if (panes_[i].side.layers != side.layers || panes_[i].side.display != side.display) {
      panes_[i].rendered = {};
    }
    panes_[i].side = std::move(side);
  }
  message_.clear();
  if (pictureSize() != size) zoom_.reset();
  if (pictureSize() != size || paneRect(0) != pane) moveView();
  update();
}

void PictureView::setArrangement(Arrangement arrangement) {
  if (std::exchange(arrangement_, arrangement) != arrangement) moveView();
}

void PictureView::setMessage(const QString& message) {
  message_ = message;
  update();
}

void PictureView::setPixelAspect(double aspect) {
  if (std::exchange(aspect_, aspect) != aspect) moveView();
}

void PictureView::setWipe(double fraction) {
  fraction = std::clamp(fraction, 0.0, 1.0);
  if (std::exchange(wipe_, fraction) == fraction) return;
  update();
  emit wipeMoved(fraction);
}

double PictureView::zoom() const {
  return zoom_.value_or(fittedZoom());
}

void PictureView::fit() {
  zoom_.reset();
  moveView();
}

void PictureView::setZoom(double zoom, std::optional<QPointF> about) {
  const QPointF position = about.value_or(paneRect(0).center());
  const QPointF place = placeAt(position);
  zoom_ = std::clamp(zoom, std::min(1.0, fittedZoom() / 2), std::max(greatestZoom, fittedZoom()));
  centre_ += place - placeAt(position);
  moveView();
}

void PictureView::centreOn(QPointF place) {
  centre_ = place;
  moveView();
}

QRectF PictureView::visiblePart() const {
  const QSizeF pane = paneRect(0).size();
  QRectF part(0, 0, pane.width() / scale().x(), pane.height() / std::abs(scale().y()));
  part.moveCenter(centre_);
  return part & QRectF({}, pictureSize());
}

QPointF PictureView::placeAt(QPointF position) const {
  return centre_ + inPicture(position - paneRect(sideAt(position)).center());
}

QPointF PictureView::positionOf(QPointF place, int side) const {
  const QPointF offset = place - centre_;
  return paneRect(side).center() + QPointF(offset.x() * scale().x(), offset.y() * scale().y());
}

void PictureView::setTool(Tool tool) {
  tool_ = tool;
  setFigure({});
  showCursorFor({-1, -1});
}

void PictureView::setFigure(std::optional<QLineF> figure) {
  figure_ = figure;
  update();
}

void PictureView::setMarks(Marks marks) {
  marks_ = std::move(marks);
  update();
}

void PictureView::setCrosshair(std::optional<QPointF> place) {
  crosshair_ = place;
  update();
}

QSizeF PictureView::pictureSize() const {
  if (panes_.empty() || panes_[0].side.layers.empty()) return {0, 0};
  return planeSize(panes_[0].side.layers[0].frame, panes_[0].side.display.plane);
}

bool PictureView::flipped() const {
  return !pictureSize().isEmpty() && panes_[0].side.layers[0].bottomUp &&
         panes_[0].side.display.plane != Plane::xz;
}

bool PictureView::wiping() const {
  return panes_.size() == 2 && arrangement_ == Arrangement::wipe;
}

QRectF PictureView::paneRect(int side) const {
  if (panes_.size() < 2 || wiping()) return rect();
  const double half = std::floor((width() - paneGap) / 2);
  return {side * (half + paneGap), 0, half, static_cast<double>(height())};
}

QRectF PictureView::shownArea(int side) const {
  const QRectF part = visiblePart();
  return QRectF(positionOf(part.topLeft(), side), positionOf(part.bottomRight(), side))
      .normalized();
}

double PictureView::fittedZoom() const {
  const QSizeF size = pictureSize().expandedTo({1, 1});
  const QSizeF pane = paneRect(0).size().expandedTo({1, 1}) * devicePixelRatioF();
  return std::min(pane.width() / size.width(), pane.height() / size.height() / aspect_);
}

// Pixels of the widget per pixel of the picture; downwards it is negative where row 0 is lowest.
QPointF PictureView::scale() const {
  const double across = zoom() / devicePixelRatioF();
  return {across, across * aspect_ * (flipped() ? -1 : 1)};
}

QPointF PictureView::inPicture(QPointF offset) const {
  return {offset.x() / scale().x(), offset.y() / scale().y()};
}

double PictureView::wipeX() const {
  const QRectF area = shownArea(0);
  return std::round(std::lerp(area.left(), area.right(), wipe_));
}

bool PictureView::onWipe(QPointF position) const {
  return wiping() && std::abs(position.x() - wipeX()) < wipeGrip;
}

int PictureView::sideAt(QPointF position) const {
  if (panes_.size() < 2) return 0;
  return position.x() >= (wiping() ? wipeX() : width() / 2.0) ? 1 : 0;
}

// Keeps the picture in view: centred along an axis on which it fits, and otherwise filling it.
void PictureView::moveView() {
  const auto kept = [](double centre, double size, double seen) {
    return seen >= size ? size / 2 : std::clamp(centre, seen / 2, size - seen / 2);
  };
  const QSizeF pane = paneRect(0).size();
  centre_ = {kept(centre_.x(), pictureSize().width(), pane.width() / scale().x()),
             kept(centre_.y(), pictureSize().height(), pane.height() / std::abs(scale().y()))};
  update();
  emit viewChanged();
}

void PictureView::showCursorFor(QPointF position) {
  if (onWipe(position)) {
    setCursor(Qt::SplitHCursor);
  } else if (tool_ != Tool::pan) {
    setCursor(Qt::CrossCursor);
  } else {
    setCursor(fitted() ? Qt::ArrowCursor : Qt::OpenHandCursor);
  }
}

void PictureView::resizeEvent(QResizeEvent*) {
  moveView();
}

void PictureView::wheelEvent(QWheelEvent* event) {
  setZoom(zoom() * std::exp2(event->angleDelta().y() / 360.0), event->position());
}

void PictureView::mousePressEvent(QMouseEvent* event) {
  pressed_ = event->position();
  pressedPlace_ = placeAt(pressed_);
  const bool left = event->button() == Qt::LeftButton;
  if (left && onWipe(pressed_)) {
    drag_ = Drag::wipe;
  } else {
    drag_ = left && tool_ != Tool::pan && tool_ != Tool::point ? Drag::figure : Drag::pan;
  }
}

void PictureView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF position = event->position();

  switch (drag_) {
    case Drag::none: showCursorFor(position); break;
    case Drag::pan:
      centreOn(pressedPlace_ - inPicture(position - paneRect(sideAt(pressed_)).center()));
      break;
    case Drag::wipe: {
      const QRectF part = visiblePart();
      if (!part.isEmpty()) setWipe((placeAt(position).x() - part.left()) / part.width());
      break;
    }
    case Drag::figure:
      setFigure(QLineF(pressedPlace_, pressedPlace_ + inPicture(position - pressed_)));
      emit dragged(*figure_, false);
      break;
  }
  const QPointF place = placeAt(position);
  emit hovered(place, QRectF({}, pictureSize()).contains(place) ? sideAt(position) : -1);
}

void PictureView::mouseReleaseEvent(QMouseEvent* event) {
  const Drag drag = std::exchange(drag_, Drag::none);
  if ((event->position() - pressed_).manhattanLength() >= clickSlack) {
    if (drag == Drag::figure && figure_) emit dragged(*figure_, true);
  } else if (drag != Drag::none && event->button() == Qt::LeftButton &&
             QRectF({}, pictureSize()).contains(pressedPlace_)) {
    emit clicked(pressedPlace_);
  }
}

void PictureView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (tool_ != Tool::pan) return mousePressEvent(event);
  if (!fitted()) return fit();
  setZoom(std::max(1.0, std::round(zoom() * 3)), event->position());
}

void PictureView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const QPoint arrow((key == Qt::Key_Right) - (key == Qt::Key_Left),
                     (key == Qt::Key_Down) - (key == Qt::Key_Up));
  if (key == Qt::Key_Plus || key == Qt::Key_Equal) {
    setZoom(zoom() * std::numbers::sqrt2);
  } else if (key == Qt::Key_Minus) {
    setZoom(zoom() / std::numbers::sqrt2);
  } else if (arrow.isNull()) {
    QWidget::keyPressEvent(event);
  } else if (event->modifiers().testFlag(Qt::ShiftModifier)) {
    setWipe(wipe_ + arrow.x() * 0.05);
  } else {
    centreOn(centre_ + inPicture(40 * arrow));
  }
}

void PictureView::leaveEvent(QEvent*) {
  emit hovered({}, -1);
}

}  // namespace proxlens::ui
