#pragma once

#include "ui/typeset/typeset.h"

namespace proxlens::ui {

// A font of KaTeX's, as its style sheet names it.
struct KatexFace {
  QString family = "Main";
  bool bold = false;
  bool italic = false;

  // Follows one class of a span.
  void apply(const QString& name);
};

// The text at a size of one em. A letter that the face lacks comes from the window's own font.
MathBox katexText(const QString& text, const KatexFace& face, const QColor& colour);

}  // namespace proxlens::ui
