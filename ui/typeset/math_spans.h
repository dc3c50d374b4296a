#pragma once

#include <QString>
#include <vector>

namespace proxlens::ui {

// A stretch of text, or a formula without its dollar signs.
struct MathSpan {
  enum class Kind { text, inlineMath, displayMath };

  Kind kind = Kind::text;
  QString text;

  bool operator==(const MathSpan&) const = default;
};

// Finds $…$ and $$…$$, by the rules in docs/lessons.md. Markdown keeps its escapes, and its code is
// passed over. In other text, \$ becomes a dollar sign.
std::vector<MathSpan> splitAtMath(const QString& text, bool markdown);

}  // namespace proxlens::ui
