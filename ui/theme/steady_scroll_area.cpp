#include "ui/theme/steady_scroll_area.h"

#include <QApplication>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <algorithm>
#include <utility>

namespace proxlens::ui {

SteadyScrollArea::SteadyScrollArea() {
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFocusPolicy(Qt::NoFocus);
  // Qt tells of a new range before it moves the position into it.
  connect(verticalScrollBar(), &QScrollBar::rangeChanged, this, [this](int, int range) {
    if (allowing_) return;
    usualRange_ = range;
    if (held_) allow(verticalScrollBar()->value());
  });
  // Controls take their own mouse events, and come and go.
  qApp->installEventFilter(this);
}

bool SteadyScrollArea::eventFilter(QObject* watched, QEvent* event) {
  auto* part = watched->isWidgetType() ? static_cast<QWidget*>(watched) : nullptr;
  const QEvent::Type type = event->type();
  if (part == nullptr || widget() == nullptr) return false;
  if (type == QEvent::Enter || type == QEvent::MouseButtonPress) {
    if (part != widget() && widget()->isAncestorOf(part)) hold(part);
  } else if (part == this && (type == QEvent::Leave || type == QEvent::Hide)) {
    release();
  } else if (type == QEvent::Move && held_ && part != widget() && part->isAncestorOf(held_)) {
    // Once the whole layout is done, and before it is painted.
    QMetaObject::invokeMethod(this, &SteadyScrollArea::follow, Qt::QueuedConnection);
  }
  return part == widget() && QScrollArea::eventFilter(watched, event);
}

void SteadyScrollArea::hold(QWidget* control) {
  follow();
  held_ = control;
  heldAt_ = control->mapTo(widget(), QPoint()).y();
}

void SteadyScrollArea::release() {
  held_ = nullptr;
  allow(0);
}

void SteadyScrollArea::follow() {
  if (!held_ || !held_->isVisible() || !widget()->isAncestorOf(held_)) return;
  const int before = std::exchange(heldAt_, held_->mapTo(widget(), QPoint()).y());
  const int position = verticalScrollBar()->value() + heldAt_ - before;
  allow(position);
  verticalScrollBar()->setValue(position);
}

// Scrolling may have to go past either end of the content.
void SteadyScrollArea::allow(int position) {
  const QScopedValueRollback own(allowing_, true);
  verticalScrollBar()->setRange(std::min(position, 0), std::max(position, usualRange_));
}

}  // namespace proxlens::ui
