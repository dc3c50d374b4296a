#include "ui/teaching/lessons/choice_button.h"

#include <QKeyEvent>
#include <QPainter>

#include "ui/theme/theme.h"

namespace proxlens::ui {

void ChoiceButton::settle(bool right) {
  right_ = right;
  setAccessibleDescription(right ? tr("Right") : tr("Wrong"));
  setEnabled(false);
}

QMargins ChoiceButton::textMargins() const {
  return {fontMetrics().height() + 10, 3, 4, 3};
}

void ChoiceButton::keyPressEvent(QKeyEvent* event) {
  if (event->key() != Qt::Key_Up && event->key() != Qt::Key_Down) {
    return TryButton::keyPressEvent(event);
  }
  focusNextPrevChild(event->key() == Qt::Key_Down);
}

void ChoiceButton::paintEvent(QPaintEvent*) {
  const Theme::Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  if (isEnabled() && (hasFocus() || underMouse())) {
    painter.setPen(hasFocus() ? QPen(colours.accent, 2) : QPen(Qt::NoPen));
    painter.setBrush(colours.window);
    painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 5, 5);
  }
  const double side = fontMetrics().height();
  const QRectF mark(5, 3, side, side);
  const bool judged = !isEnabled() && (right_ || isChecked());
  if (judged) {
    painter.setPen(right_ ? colours.good : colours.bad);
    painter.drawText(mark, Qt::AlignCenter, right_ ? QStringLiteral("✓") : QStringLiteral("✗"));
  } else {
    painter.setPen(QPen(isChecked() ? colours.accent : colours.muted, 1.3));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(mark.center(), 0.36 * side, 0.36 * side);
    painter.setBrush(colours.accent);
    if (isChecked()) painter.drawEllipse(mark.center(), 0.18 * side, 0.18 * side);
  }
  drawLabel(painter, isEnabled() || judged ? colours.text : colours.muted);
}

}  // namespace proxlens::ui
