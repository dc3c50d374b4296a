#include "ui/typeset/figure.h"

#include <QBuffer>
#include <QCache>
#include <QDateTime>
#include <QFileInfo>
#include <QImageReader>
#include <QPainter>
#include <QSet>
#include <QSvgRenderer>
#include <QXmlStreamReader>

#include "core/base/error.h"

namespace proxlens::ui {
namespace {

constexpr QSize largestFigure(1600, 1600);
constexpr qint64 mostSvgCharacters = 8 << 20;  // With each reference counted as what it draws.

// Qt's renderer would read the files that an SVG names, and follow references to references for as
// long as they multiply.
void checkSvg(const QByteArray& bytes) {
  struct Open {
    QString id;
    qint64 offset;
  };
  std::vector<Open> open;
  QHash<QString, qint64> sizes;
  QSet<QString> holdingUse;
  QStringList used;
  QXmlStreamReader xml(bytes);
  while (!xml.atEnd()) {
    xml.readNext();
    if (!xml.entityDeclarations().isEmpty() || xml.isProcessingInstruction() || open.size() > 100)
      throw InputError("it has entities, instructions or deep nesting. Save it as plain SVG.");
    if (xml.isEndElement()) {
      sizes[open.back().id] += xml.characterOffset() - open.back().offset + 100;
      open.pop_back();
    }
    if (!xml.isStartElement()) continue;
    open.push_back({{}, xml.characterOffset()});
    for (const QXmlStreamAttribute& attribute : xml.attributes()) {
      const QStringView value = attribute.value().trimmed();
      if (attribute.name() == u"id") open.back().id = value.toString();
      if (attribute.name() == u"d") open.back().offset -= value.size();
      if (attribute.name() != u"href") continue;
      const bool embedded = value.startsWith(u"data:image/png;base64,") &&
                            value.mid(22).trimmed().startsWith(u"iVBORw0KGgo") &&
                            value.count(u',') == 1;
      if (xml.name() == u"image" ? !embedded : !value.startsWith(u'#') && xml.name() != u"a")
        throw InputError("it refers to another file.");
      if (xml.name() == u"use") used << value.mid(1).toString();
    }
    if (xml.name() != u"use") continue;
    for (const Open& element : open) holdingUse << element.id;
  }
  if (xml.hasError()) throw InputError("it is not a whole PNG, JPEG or SVG file.");
  qint64 size = bytes.size();
  for (const QString& id : used) size += holdingUse.contains(id) ? mostSvgCharacters : sizes[id];
  if (size > mostSvgCharacters) throw InputError("it is too complex. Save it as PNG.");
}

QImage whiteImage(QSize size) {
  QImage image(size.expandedTo({1, 1}), QImage::Format_RGB32);
  image.fill(Qt::white);
  return image;
}

QImage decodeSvg(const QByteArray& bytes) {
  checkSvg(bytes);
  QSvgRenderer svg(bytes);
  const QSize size = svg.defaultSize();
  if (!svg.isValid() || size.isEmpty()) throw InputError("it is not a PNG, JPEG or SVG picture.");
  // Fine enough for Presentation on a dense screen.
  const QSizeF fine =
      QSizeF(size).scaled((3 * QSizeF(size)).boundedTo(largestFigure), Qt::KeepAspectRatio);
  QImage image = whiteImage(fine.toSize());
  QPainter painter(&image);
  svg.render(&painter);
  painter.end();
  image.setDevicePixelRatio(std::max(1.0, fine.width() / size.width()));
  return image;
}

}  // namespace

QImage decodeFigure(const QByteArray& bytes) {
  const bool png = bytes.startsWith("\x89PNG");
  if (!png && !bytes.startsWith("\xff\xd8")) return decodeSvg(bytes);
  QBuffer buffer;
  buffer.setData(bytes);
  QImageReader reader(&buffer, png ? "png" : "jpeg");
  reader.setAutoTransform(true);
  QImage read = reader.read();
  if (read.isNull()) throw InputError("it is damaged, or has too many pixels.");
  if (read.size() != read.size().boundedTo(largestFigure))
    read = read.scaled(largestFigure, Qt::KeepAspectRatio, Qt::SmoothTransformation);
  QImage image = whiteImage(read.size());
  QPainter(&image).drawImage(0, 0, read);
  return image;
}

QImage loadFigure(const QString& path) {
  static QCache<QString, QImage> cache(qsizetype{256} << 20);
  const QFileInfo info(path);
  const QString key = QStringLiteral("%1 %2 %3")
                          .arg(info.lastModified().toMSecsSinceEpoch())
                          .arg(info.size())
                          .arg(path);
  if (const QImage* known = cache.object(key)) return *known;
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) throw InputError("there is no such file.");
  QImage image = decodeFigure(file.readAll());
  cache.insert(key, new QImage(image), image.sizeInBytes());
  return image;
}

}  // namespace proxlens::ui
