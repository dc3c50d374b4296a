#pragma once

#include <QObject>
#include <QTextObjectInterface>

namespace proxlens::ui {

// The HTML that stands for a formula, or for the figure at a path, in a document with MathObjects.
QString formulaObject(const QString& tex, bool display);
QString figureObject(const QString& path);

// Draws a document's formulas and figures, in the size and colour of the text around them and no
// wider than its column. It takes the place of Qt's own images, so the document loads nothing else.
class MathObjects : public QObject, public QTextObjectInterface {
  Q_OBJECT
  Q_INTERFACES(QTextObjectInterface)

 public:
  explicit MathObjects(QTextDocument& document);  // Which then owns it.

  // How much of the document's width is not for formulas, as beside a table's other columns.
  void setInset(int pixels) { inset_ = pixels; }

  QSizeF intrinsicSize(QTextDocument* document, int position, const QTextFormat& format) override;
  void drawObject(QPainter* painter, const QRectF& rect, QTextDocument* document, int position,
                  const QTextFormat& format) override;

 private:
  double roomAt(const QTextDocument& document, int position) const;

  int inset_ = 0;
};

}  // namespace proxlens::ui
