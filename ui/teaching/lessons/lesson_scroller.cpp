#include "ui/teaching/lessons/lesson_scroller.h"

#include <QApplication>
#include <QScrollBar>
#include <QTimer>

namespace proxlens::ui {

LessonScroller::LessonScroller() {
  setObjectName("page");
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

// In the order of the page, in which they were added to it.
QList<QWidget*> LessonScroller::controls() const {
  QList<QWidget*> all =
      widget() != nullptr ? widget()->findChildren<QWidget*>() : QList<QWidget*>();
  all.removeIf([this](const QWidget* part) {
    return (part->focusPolicy() & Qt::TabFocus) == 0 || part->focusProxy() != nullptr ||
           part->window() != window();  // The list of a combo box is a window of its own.
  });
  return all;
}

void LessonScroller::setPage(QWidget* page, bool keepPlace) {
  const QScrollBar* bar = verticalScrollBar();
  const double share = bar->value() / std::max(1.0, static_cast<double>(bar->maximum()));
  const qsizetype focused = controls().indexOf(window()->focusWidget());
  if (focused >= 0) setFocus();
  // The old page may hold the button that is being clicked.
  if (QWidget* old = takeWidget()) old->deleteLater();
  setWidget(page);
  page->setAutoFillBackground(false);

  // Widgets made late would otherwise come last in the whole window.
  const QList<QWidget*> all = controls();
  QWidget* previous = this;
  for (QWidget* control : all) setTabOrder(std::exchange(previous, control), control);
  if (!keepPlace) return;
  if (QWidget* same = all.value(focused)) same->setFocus();
  QTimer::singleShot(0, page, [this, share] {
    settleLayout();
    verticalScrollBar()->setValue(qRound(share * verticalScrollBar()->maximum()));
  });
}

int LessonScroller::topOf(const QWidget* part) const {
  return part->mapTo(widget(), QPoint()).y();
}

// A change of height climbs the nested layouts one event at a time.
void LessonScroller::settleLayout() {
  for (int level = 0; level < 5; ++level) {
    QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
  }
}

void LessonScroller::scrollOver(int top, int bottom) {
  constexpr int margin = 6;
  QScrollBar* bar = verticalScrollBar();
  bar->setValue(
      std::min(top - margin, std::max(bar->value(), bottom + margin - viewport()->height())));
}

void LessonScroller::bringIntoView(QWidget* first, QWidget* last) {
  settleLayout();
  // A lone button is followed by text that says what to notice.
  const int beyond = first == last ? std::min(6 * fontMetrics().height(), height() / 3) : 0;
  scrollOver(topOf(first), topOf(last) + last->height() + beyond);
}

// The column's width changes with the page beside it, and the text then wraps anew. What the reader
// is at must stay where it is.
void LessonScroller::resizeEvent(QResizeEvent* event) {
  QScrollBar* bar = verticalScrollBar();
  const QWidget* anchor = widget() != nullptr ? widget()->focusWidget() : nullptr;
  if (widget() != nullptr && (anchor == nullptr || anchor->visibleRegion().isEmpty())) {
    anchor = bar->value() > 0 ? widget()->childAt(widget()->width() / 2, bar->value()) : nullptr;
  }
  const int offset = anchor != nullptr ? topOf(anchor) - bar->value() : 0;
  QScrollArea::resizeEvent(event);
  if (anchor != nullptr) bar->setValue(topOf(anchor) - offset);
}

bool LessonScroller::focusNextPrevChild(bool next) {
  // Not QScrollArea's own, which centres the control and so skips text.
  if (!QWidget::focusNextPrevChild(next)) return false;  // NOLINT(bugprone-parent-virtual-call)
  const QWidget* control = window()->focusWidget();
  if (widget() == nullptr || !widget()->isAncestorOf(control)) return true;
  // A prediction's choices, a slider's parts and an answer's buttons are each read together.
  const QWidget* group = control->parentWidget();
  if (group->height() > viewport()->height() - 12) group = control;
  scrollOver(topOf(group), topOf(group) + group->height());
  return true;
}

}  // namespace proxlens::ui
