#include "ui/typeset/svg_path.h"

#include <QRegularExpression>

namespace proxlens::ui {

QPainterPath pathFromSvg(const QString& data) {
  static const QRegularExpression token(R"([A-Za-z]|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)");
  QStringList tokens;
  for (const auto& match : token.globalMatch(data)) tokens << match.captured();

  QPainterPath path;
  path.setFillRule(Qt::WindingFill);
  QChar command;
  QPointF start;
  QPointF here;
  QPointF handle;  // From the last control point of a curve to its end.
  qsizetype at = 0;
  const auto number = [&] { return tokens.value(at++).toDouble(); };
  while (at < tokens.size()) {
    if (tokens[at][0].isLetter()) command = tokens[at++][0];
    const QPointF origin = command.isLower() ? here : QPointF();
    const auto point = [&] {
      const double x = number();
      return origin + QPointF(x, number());
    };
    const QPointF mirrored = here + std::exchange(handle, {});
    const char kind = command.toUpper().toLatin1();
    if (kind == 'M') {
      path.moveTo(start = here = point());
      command = command.isLower() ? u'l' : u'L';
    } else if (kind == 'L' || kind == 'H' || kind == 'V') {
      here = kind == 'L'   ? point()
             : kind == 'H' ? QPointF(origin.x() + number(), here.y())
                           : QPointF(here.x(), origin.y() + number());
      path.lineTo(here);
    } else if (kind == 'C' || kind == 'S') {
      const QPointF first = kind == 'C' ? point() : mirrored;
      const QPointF second = point();
      path.cubicTo(first, second, here = point());
      handle = here - second;
    } else if (kind == 'Z') {
      path.closeSubpath();
      path.moveTo(here = start);
      command = {};
    } else {
      break;
    }
  }
  return path;
}

QString svgOfPath(const QPainterPath& path) {
  QString data;
  for (int index = 0; index < path.elementCount(); ++index) {
    const QPainterPath::Element element = path.elementAt(index);
    data += element.isMoveTo() ? 'M' : element.isLineTo() ? 'L' : element.isCurveTo() ? 'C' : ' ';
    data += QString::number(qRound(element.x)) + ' ' + QString::number(qRound(element.y));
  }
  return data;
}

}  // namespace proxlens::ui
