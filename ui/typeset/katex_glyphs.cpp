#include "ui/typeset/katex_glyphs.h"

#include <QFontMetricsF>
#include <QHash>
#include <QRawFont>
#include <optional>

#include "ui/typeset/katex.h"

namespace proxlens::ui {
namespace {

struct Glyph {
  QPainterPath outline;
  double advance = 0;
};

std::optional<Glyph> glyphIn(const QString& fontName, const QString& letter) {
  const QByteArray file = katexFont(fontName);
  if (file.isEmpty()) return std::nullopt;
  const QRawFont font(file, MathBox::Shape::unitsPerEm, QFont::PreferNoHinting);
  const QList<quint32> indices = font.glyphIndexesForString(letter);
  if (indices.isEmpty() || indices[0] == 0) return std::nullopt;
  return Glyph{font.pathForGlyph(indices[0]),
               font.advancesForGlyphIndexes(indices, QRawFont::UseDesignMetrics)[0].x()};
}

Glyph glyphOf(const KatexFace& face, const QString& letter) {
  const QString style = QString(face.bold ? "Bold" : "") + (face.italic ? "Italic" : "");
  for (const QString& name : QStringList{face.family + '-' + style, face.family + "-Regular",
                                         "Main-Regular", "Math-Italic", "AMS-Regular"}) {
    if (const std::optional<Glyph> glyph = glyphIn(name, letter)) return *glyph;
  }
  QFont font;
  font.setPixelSize(qRound(MathBox::Shape::unitsPerEm / mathMagnification));
  Glyph glyph{.advance = QFontMetricsF(font).horizontalAdvance(letter)};
  glyph.outline.addText({}, font, letter);
  return glyph;
}

}  // namespace

void KatexFace::apply(const QString& name) {
  static const QHash<QString, QString> families{
      {"textrm", "Main"},         {"mathit", "Main"},          {"mathbf", "Main"},
      {"mainrm", "Main"},         {"mathnormal", "Math"},      {"boldsymbol", "Math"},
      {"amsrm", "AMS"},           {"mathbb", "AMS"},           {"textbb", "AMS"},
      {"mathcal", "Caligraphic"}, {"mathfrak", "Fraktur"},     {"textfrak", "Fraktur"},
      {"mathscr", "Script"},      {"textscr", "Script"},       {"mathtt", "Typewriter"},
      {"texttt", "Typewriter"},   {"mathsf", "SansSerif"},     {"textsf", "SansSerif"},
      {"mathitsf", "SansSerif"},  {"mathboldsf", "SansSerif"}, {"small-op", "Size1"},
      {"large-op", "Size2"},      {"delim-size1", "Size1"},    {"delim-size4", "Size4"}};
  static const QStringList bolds{"textbf", "mathbf", "boldsymbol", "mathboldsf"};
  static const QStringList italics{"textit", "mathit", "mathnormal", "boldsymbol", "mathitsf"};
  family = families.value(name, family);
  bold = bold || bolds.contains(name);
  italic = (italic || italics.contains(name)) && name != "mathrm" && name != "mainrm";
}

MathBox katexText(const QString& text, const KatexFace& face, const QColor& colour) {
  constexpr double units = MathBox::Shape::unitsPerEm;
  static QHash<QString, Glyph> glyphs;
  MathBox box;
  for (const char32_t code : text.toUcs4()) {
    if (code == U'\u200b') continue;
    const QString letter = code == U'\u00a0' ? QString(' ') : QString::fromUcs4(&code, 1);
    const QString key = face.family + (face.bold ? 'b' : '-') + (face.italic ? 'i' : '-') + letter;
    if (!glyphs.contains(key)) glyphs.insert(key, glyphOf(face, letter));
    const Glyph& glyph = glyphs[key];
    const QRectF ink = glyph.outline.controlPointRect();
    if (!glyph.outline.isEmpty()) box.shapes.push_back({glyph.outline, {box.width, 0}, 1, colour});
    box.width += glyph.advance / units;
    box.height = std::max(box.height, -ink.top() / units);
    box.depth = std::max(box.depth, ink.bottom() / units);
  }
  return box;
}

}  // namespace proxlens::ui
