#include "ui/typeset/math_objects.h"

#include <QFontMetricsF>
#include <QPainter>
#include <QTextBlock>
#include <QTextList>
#include <QUrl>
#include <cmath>

#include "core/base/error.h"
#include "ui/theme/theme.h"
#include "ui/typeset/figure.h"
#include "ui/typeset/typeset.h"

namespace proxlens::ui {
namespace {

// Qt lets an object stand on the baseline, or centres it. A formula no deeper than the descenders
// and the space between lines stands, and reaches below its rectangle. This is that depth in ems.
constexpr double mostOverhang = 0.26;
constexpr double displayMargin = 0.3;

// An object's name is its kind, a colon, and its TeX or path.
QString objectHtml(const QString& kind, const QString& content, bool centred) {
  return QStringLiteral("<img src=\"%1:%2\" alt=\"%3\" style=\"vertical-align: %4\">")
      .arg(kind, QString(QUrl::toPercentEncoding(content)), content.toHtmlEscaped(),
           QString(centred ? "middle" : "baseline"));
}

struct PlacedObject {
  QSizeF size;
  MathBox formula;
  double pixelsPerEm = 0;
  QPointF origin;  // From its left edge, and from the baseline or the top of a figure.
  QImage figure;
  QSizeF figureSize;
};

PlacedObject placeFigure(const QString& path, double room) {
  PlacedObject object;
  try {
    object.figure = loadFigure(path);
  } catch (const InputError&) {
    return object;  // It has gone since the text was read.
  }
  const QSizeF natural = object.figure.deviceIndependentSize() * theme().scale();
  object.figureSize = natural * std::min(1.0, room / natural.width());
  object.size = {std::isinf(room) ? natural.width() : room, object.figureSize.height()};
  object.origin.setX((object.size.width() - object.figureSize.width()) / 2);
  return object;
}

PlacedObject placeObject(const QTextDocument& document, const QTextFormat& format, double room) {
  const QString name = format.toImageFormat().name();
  const QString kind = name.section(':', 0, 0);
  const QString content = QUrl::fromPercentEncoding(name.section(':', 1).toUtf8());
  if (kind == "figure") return placeFigure(content, room);

  const QTextCharFormat style = format.toCharFormat();
  const bool display = kind == "display";
  const double em =
      mathMagnification * QFontInfo(style.font().resolve(document.defaultFont())).pixelSize();
  PlacedObject object{.formula = typeset(content, display)->within(room / em), .pixelsPerEm = em};
  const double width = std::max(0.0, em * object.formula.width);
  const bool broken = object.formula.height > typeset(content, display)->whole().height + 0.5;
  const double height = em * (object.formula.height + (broken ? 0.2 : 0));
  const double depth = em * object.formula.depth;
  object.size = {display && !std::isinf(room) ? room : width, height};
  object.origin.setX((object.size.width() - width) / 2);
  if (display) {
    object.size.rheight() += depth + 1.5 * em * displayMargin;
    object.origin.setY(-depth - em * displayMargin / 2);
  } else if (style.verticalAlignment() == QTextCharFormat::AlignMiddle) {
    const double middle = QFontMetrics(style.font()).xHeight() / 4.0;  // As Qt takes it.
    if (broken) object.origin.setY((height - depth) / 2 - middle);
    const double drop = object.origin.y();
    object.size.setHeight(2 * std::max(height - drop - middle, depth + drop + middle));
  }
  return object;
}

}  // namespace

QString formulaObject(const QString& tex, bool display) {
  if (display) return objectHtml("display", tex, false);
  // The word joiner gives a line that has no other text the depth of a descender.
  return objectHtml("inline", tex, typeset(tex)->whole().depth > mostOverhang) + QChar(0x2060);
}

QString figureObject(const QString& path) {
  return objectHtml("figure", path, false);
}

MathObjects::MathObjects(QTextDocument& document) : QObject(&document) {
  document.documentLayout()->registerHandler(QTextFormat::ImageObject, this);
}

double MathObjects::roomAt(const QTextDocument& document, int position) const {
  // A label asks for its widest layout with no width, or with a huge one.
  if (document.textWidth() < 0 || document.textWidth() > 1e4) return HUGE_VAL;
  const QTextBlock block = document.findBlock(position);
  const int levels = block.blockFormat().indent() +
                     (block.textList() != nullptr ? block.textList()->format().indent() : 0);
  return std::max(20.0, document.textWidth() - 2 * document.documentMargin() - inset_ -
                            block.blockFormat().leftMargin() - levels * document.indentWidth() - 2);
}

QSizeF MathObjects::intrinsicSize(QTextDocument* document, int position,
                                  const QTextFormat& format) {
  return placeObject(*document, format, roomAt(*document, position)).size;
}

void MathObjects::drawObject(QPainter* painter, const QRectF& rect, QTextDocument* document,
                             int position, const QTextFormat& format) {
  const PlacedObject object = placeObject(*document, format, roomAt(*document, position));
  if (object.figure.isNull()) {
    // The rectangle does not tell where the baseline is. Qt draws that on a whole pixel.
    const QTextBlock block = document->findBlock(position);
    const QTextLine line = block.layout()->lineForTextPosition(position - block.position());
    const double baseline =
        document->documentLayout()->blockBoundingRect(block).top() + line.y() + line.ascent();
    return object.formula.paint(*painter,
                                QPointF(rect.left(), std::round(baseline)) + object.origin,
                                object.pixelsPerEm, painter->pen().color());
  }
  const QPointF origin = rect.topLeft() + object.origin;
  const QSize pixels = (object.figureSize * painter->device()->devicePixelRatioF()).toSize();
  painter->drawImage(QRect(origin.toPoint(), object.figureSize.toSize()),
                     object.figure.scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
}

}  // namespace proxlens::ui
