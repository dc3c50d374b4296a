#pragma once

#include <QColor>
#include <QPainterPath>
#include <QString>
#include <memory>
#include <vector>

class QPainter;

namespace proxlens::ui {

// Outlines with their places. Lengths are in ems, from the left end of the baseline; y points down.
struct MathBox {
  // A glyph or a rule.
  struct Shape {
    static constexpr double unitsPerEm = 1000;

    QPainterPath outline;  // In those units.
    QPointF place;
    double scale = 1;
    QColor colour;  // Invalid for that of the text.
  };

  std::vector<Shape> shapes;
  double width = 0;
  double height = 0;  // Above the baseline.
  double depth = 0;   // Below it.

  // Puts the other's origin there. The width stays as it is.
  void place(const MathBox& other, QPointF origin, double scale = 1);
  void append(const MathBox& other);
  void paint(QPainter& painter, QPointF origin, double pixelsPerEm, const QColor& colour) const;
};

// A formula, in the pieces between which a line may break.
struct Typeset {
  // The higher, the better a place to break.
  enum class Break { term, relation, space, forced };
  struct Piece {
    MathBox box;
    Break before = Break::term;
    double gap = 0;  // Before it, unless it begins a line.
  };

  std::vector<Piece> pieces;
  QString fault;  // Why there are none.

  // On one line, unless it has line breaks of its own.
  MathBox whole() const;
  // No wider than that: on one line if it can be, and otherwise broken or made smaller. The
  // baseline is that of the last line.
  MathBox within(double width) const;
};

// KaTeX's letters look as large as those of the text around them when its em is this much larger.
inline constexpr double mathMagnification = 1.17;

// TeX without its dollar signs. The result is cached, and never null.
std::shared_ptr<const Typeset> typeset(const QString& tex, bool display = false);

}  // namespace proxlens::ui
