#pragma once

#include "ui/teaching/widgets/pseudocode.h"
#include "ui/typeset/math_label.h"

namespace proxlens::ui {

// An algorithm box: each line's role, its formula, and what it came to.
class CodeBox : public MathLabel {
 public:
  // A narrow column has room for the formulas alone.
  explicit CodeBox(bool formulasOnly);

  const std::vector<CodeLine>& lines() const { return lines_; }
  void setLines(std::vector<CodeLine> lines);

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  void typeset();

  bool formulasOnly_;
  std::vector<CodeLine> lines_;
};

}  // namespace proxlens::ui
