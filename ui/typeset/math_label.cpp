#include "ui/typeset/math_label.h"

#include <QPainter>
#include <QTextDocument>
#include <QTimer>
#include <cmath>

#include "ui/typeset/katex.h"
#include "ui/typeset/math_objects.h"
#include "ui/typeset/typeset.h"

namespace proxlens::ui {

MathLabel::MathLabel(const QString& name, const QString& html) {
  setObjectName(name);
  setWordWrap(true);
  setMinimumWidth(1);  // So that even a long word does not widen its column.
  setTextFormat(Qt::RichText);
  setText(" ");  // The label makes its document for its first text, and keeps it.
  objects_ = new MathObjects(*findChild<QTextDocument*>());
  setText(html);
}

FormulaLabel::FormulaLabel(const QString& name) {
  setObjectName(name);
  setTextFormat(Qt::PlainText);
  setAlignment(Qt::AlignCenter);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

void FormulaLabel::setFormula(const QString& plain, const QString& tex) {
  tex_ = tex;
  setText(plain);
}

// The same for every formula, so that nothing around it moves.
QSize FormulaLabel::sizeHint() const {
  return QSize(0, qRound(1.45 * fontMetrics().height())).grownBy(contentsMargins());
}

void FormulaLabel::paintEvent(QPaintEvent* event) {
  if (!katexLoaded()) return QTimer::singleShot(30, this, qOverload<>(&QWidget::update));
  const std::shared_ptr<const Typeset> formula = typeset(tex_);
  if (!formula->fault.isEmpty()) return QLabel::paintEvent(event);
  const MathBox box = formula->whole();
  const QRectF room = QRectF(contentsRect()).adjusted(4, 0, -4, 0);
  const double em = std::min({mathMagnification * fontInfo().pixelSize(), room.width() / box.width,
                              room.height() / (box.height + box.depth)});
  if (box.shapes.empty() || em <= 0) return;
  const QPointF origin = room.center() + em * QPointF(-box.width, box.height - box.depth) / 2;
  QPainter painter(this);
  box.paint(painter, origin.toPoint(), em, palette().color(foregroundRole()));
}

}  // namespace proxlens::ui
