#include "ui/teaching/lessons/try_button.h"

#include <QAbstractTextDocumentLayout>
#include <QKeyEvent>
#include <QPainter>

#include "ui/theme/theme.h"
#include "ui/typeset/math_objects.h"

namespace proxlens::ui {
TryButton::TryButton(const QString& label, const QString& html) {
  new MathObjects(label_);
  label_.setDocumentMargin(0);
  label_.setHtml("<span>" + html + "</span>");
  setText(QString(label).replace("&", "&&"));
  setCheckable(true);
  setCursor(Qt::PointingHandCursor);
  setAttribute(Qt::WA_Hover);
  QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
  policy.setHeightForWidth(true);
  setSizePolicy(policy);
}

QMargins TryButton::textMargins() const {
  return {fontMetrics().height() + 16, 7, 8, 7};
}

QSize TryButton::sizeHint() const {
  return {200, heightForWidth(200)};
}

void TryButton::layOutLabel(int width) const {
  if (label_.defaultFont() != font()) label_.setDefaultFont(font());
  const int room = std::max(1, width - textMargins().left() - textMargins().right());
  if (label_.textWidth() != room) label_.setTextWidth(room);
}

int TryButton::heightForWidth(int width) const {
  layOutLabel(width);
  return label_.size().toSize().grownBy(textMargins()).height();
}

// Enter presses it as Space does. Up and Down are left to the page, which they scroll.
void TryButton::keyPressEvent(QKeyEvent* event) {
  switch (event->key()) {
    case Qt::Key_Return:
    case Qt::Key_Enter: click(); break;
    case Qt::Key_Up:
    case Qt::Key_Down: event->ignore(); break;
    default: QAbstractButton::keyPressEvent(event);
  }
}

void TryButton::paintEvent(QPaintEvent*) {
  const Theme::Colours& colours = theme().colours();
  QColor fill = colours.accent;
  fill.setAlphaF(isDown() || isChecked() ? 0.3F : underMouse() ? 0.18F : 0.08F);
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(colours.accent, hasFocus() ? 3 : 1));
  painter.setBrush(fill);
  painter.drawRoundedRect(QRectF(rect()).adjusted(1.5, 1.5, -1.5, -1.5), 6, 6);
  const int side = fontMetrics().height();
  ui::icon("run").paint(&painter, QRect(9, (height() - side) / 2, side, side));
  drawLabel(painter, colours.text);
}

void TryButton::drawLabel(QPainter& painter, const QColor& colour) const {
  QAbstractTextDocumentLayout::PaintContext context;
  context.palette.setColor(QPalette::Text, colour);
  const int spare = (height() - heightForWidth(width())) / 2;
  painter.translate(textMargins().left(), textMargins().top() + spare);
  label_.documentLayout()->draw(&painter, context);
}

}  // namespace proxlens::ui
