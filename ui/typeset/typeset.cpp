#include "ui/typeset/typeset.h"

#include <QCache>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "ui/typeset/katex.h"
#include "ui/typeset/katex_boxes.h"

namespace proxlens::ui {
namespace {

constexpr qsizetype longestTex = 2000;
constexpr qsizetype mostCachedShapes = 200'000;
constexpr double leastScaleUnbroken = 0.85;  // Any smaller reads worse than a broken line.

std::size_t shapesOf(const Typeset& formula) {
  std::size_t count = 0;
  for (const Typeset::Piece& piece : formula.pieces) count += piece.box.shapes.size();
  return count;
}

Typeset typesetAnew(const QString& tex, bool display) {
  try {
    if (tex.size() > longestTex) throw InputError("It is longer than 2000 characters");
    Typeset formula{layOutKatex(katexHtml(tex, display))};
    // Otherwise a few macros could fill the memory, or a page without end.
    const MathBox box = formula.whole();
    if (std::ssize(box.shapes) > 100 + 4 * tex.size() || box.height + box.depth > 100 ||
        std::fabs(box.width) > 2000) {
      throw InputError("It is too large");
    }
    return formula;
  } catch (const InputError& error) {
    return {{}, QString::fromUtf8(error.what())};
  }
}

// Fills each line up to `width`, with breaks no worse than `least`.
MathBox brokenInto(const std::vector<Typeset::Piece>& pieces, double width, Typeset::Break least) {
  std::vector<Typeset::Piece> runs;
  for (const Typeset::Piece& piece : pieces) {
    if (runs.empty() || piece.before >= least) {
      runs.push_back(piece);
    } else {
      runs.back().box.width += piece.gap;
      runs.back().box.append(piece.box);
    }
  }
  std::vector<MathBox> lines;
  for (const Typeset::Piece& run : runs) {
    // A lone symbol makes no line.
    if (lines.empty() || run.before == Typeset::Break::forced ||
        (lines.back().width > 1.5 && lines.back().width + run.gap + run.box.width > width)) {
      const bool continues = !lines.empty() && run.before < Typeset::Break::space;
      lines.push_back({.width = continues ? 1.0 : 0.0});
    } else {
      lines.back().width += run.gap;
    }
    lines.back().append(run.box);
  }
  MathBox all;
  double baseline = 0;
  for (std::size_t index = lines.size(); index-- > 0;) {
    if (index + 1 < lines.size()) baseline -= lines[index + 1].height + 0.35 + lines[index].depth;
    all.place(lines[index], {0, baseline});
    all.width = std::max(all.width, lines[index].width);
  }
  return all;
}

}  // namespace

void MathBox::place(const MathBox& other, QPointF origin, double scale) {
  for (const Shape& shape : other.shapes) {
    shapes.push_back(
        {shape.outline, origin + scale * shape.place, scale * shape.scale, shape.colour});
  }
  height = std::max(height, scale * other.height - origin.y());
  depth = std::max(depth, scale * other.depth + origin.y());
}

void MathBox::append(const MathBox& other) {
  place(other, {width, 0});
  width += other.width;
}

void MathBox::paint(QPainter& painter, QPointF origin, double pixelsPerEm,
                    const QColor& colour) const {
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing);
  const QTransform outer = painter.transform();
  for (const Shape& shape : shapes) {
    const QPointF at = origin + pixelsPerEm * shape.place;
    const double scale = pixelsPerEm * shape.scale / Shape::unitsPerEm;
    const QColor ink = shape.colour.isValid() ? shape.colour : colour;
    painter.setTransform(QTransform(scale, 0, 0, scale, at.x(), at.y()) * outer);
    // The hairlines of these fonts are thinner than a pixel, and would fade beside the text.
    painter.setPen(QPen(ink, 0.15 / scale, Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin));
    painter.setBrush(ink);
    painter.drawPath(shape.outline);
  }
  painter.restore();
}

MathBox Typeset::whole() const {
  return brokenInto(pieces, HUGE_VAL, Break::forced);
}

MathBox Typeset::within(double width) const {
  width = std::max(width, 1.0);
  const double allowed = width / leastScaleUnbroken;
  MathBox box = whole();
  for (const Break least : {Break::space, Break::relation, Break::term}) {
    if (box.width > allowed) box = brokenInto(pieces, width, least);
  }
  if (box.width <= width) return box;
  MathBox smaller{.width = width};
  smaller.place(box, {}, width / box.width);
  return smaller;
}

std::shared_ptr<const Typeset> typeset(const QString& tex, bool display) {
  static QCache<std::pair<QString, bool>, std::shared_ptr<const Typeset>> cache(mostCachedShapes);
  if (const auto* known = cache.object({tex, display})) return *known;
  auto formula = std::make_shared<const Typeset>(typesetAnew(tex, display));
  cache.insert({tex, display}, new auto(formula), static_cast<qsizetype>(shapesOf(*formula)) + 10);
  return formula;
}

}  // namespace proxlens::ui
