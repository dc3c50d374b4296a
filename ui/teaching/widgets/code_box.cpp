#include "ui/teaching/widgets/code_box.h"

#include <QResizeEvent>
#include <QTextDocument>

#include "ui/theme/theme.h"
#include "ui/typeset/math_objects.h"
#include "ui/typeset/plain_math.h"
#include "ui/typeset/rich_text.h"

namespace proxlens::ui {
namespace {

int widthOf(const QString& html, const QFont& font) {
  QTextDocument probe;
  probe.setDefaultFont(font);
  probe.setHtml(html);
  return qRound(probe.idealWidth()) + 2;
}

QString formulaHtml(const QString& formula) {
  QStringList parts = (formula.contains('$') ? formula : '$' + formula + '$').split('$');
  for (qsizetype index = 1; index < parts.size(); index += 2)
    parts[index] = texOfPlain(parts[index]).trimmed();
  return RichText{.mathAndLinks = true}.ofPlain(parts.join('$')).replace('\n', "<br>");
}

QString outerCell(const QString& html, int width, const char* alignment, const QColor& colour) {
  return QStringLiteral("<td width='%1' align='%2' valign='middle' style='color:%3'>%4</td>")
      .arg(QString::number(width), alignment, colour.name(), html);
}

}  // namespace

CodeBox::CodeBox(bool formulasOnly) : MathLabel("code"), formulasOnly_(formulasOnly) {
  setAccessibleName(Pseudocode::tr("Pseudocode"));
  setAlignment(Qt::AlignTop);
  setToolTip(Pseudocode::tr(
      "<p>F = f + g is the objective: f is smooth, and g holds the constraint and any nonsmooth "
      "prior.</p><p>prox is the proximal step of g, and P projects onto the constraint.</p><p>V is "
      "the positive part of ∇f = V − U. Δ is the "
      "change over the last iteration, and k counts iterations from 0.</p>"));
  connect(&theme(), &Theme::changed, this, &CodeBox::typeset);
}

void CodeBox::setLines(std::vector<CodeLine> lines) {
  lines_ = std::move(lines);
  typeset();
}

void CodeBox::resizeEvent(QResizeEvent* event) {
  if (event->size().width() != event->oldSize().width()) typeset();
}

void CodeBox::typeset() {
  const Theme::Colours& colours = theme().colours();
  const auto valueOf = [](const CodeLine& line) -> QString { return "<b>" + line.value + "</b>"; };
  // Left to itself, the table gives the outer columns room that the formulas need.
  int roleWidth = 0;
  int valueWidth = 0;
  for (const CodeLine& line : lines_) {
    roleWidth = std::max(roleWidth, widthOf(line.role, font()));
    valueWidth = std::max(valueWidth, widthOf(valueOf(line), font()));
  }

  constexpr int padding = 8;  // Of a cell, on both sides.
  const int beside = roleWidth + valueWidth + 3 * padding;
  // Where that leaves too little, each formula goes under its role and its value.
  const bool stacked = !formulasOnly_ && width() - beside < 12 * fontMetrics().height();
  objects().setInset(formulasOnly_ || stacked ? padding : beside);

  QString html =
      QStringLiteral("<table width='100%' cellspacing='0' cellpadding='%1'>").arg(stacked ? 2 : 4);
  bool shaded = true;
  for (const CodeLine& line : lines_) {
    const QString row = "<tr bgcolor='" + (shaded ? colours.surface : colours.window).name() + "'>";
    const QString role = outerCell(line.role, roleWidth, "left", colours.muted);
    const QString formula = formulaHtml(line.formula) + "</td>";
    if (stacked) {
      html += row + role + "<td align='right' style='color:" + colours.accent.name() + "'>" +
              valueOf(line).replace("<br>", line.value.contains('=') ? ", " : " ") + "</td></tr>" +
              row + "<td colspan='2'>" + formula;
    } else if (formulasOnly_) {
      html += row + "<td>" + formula;
    } else {
      html += row + role + "<td valign='middle'>" + formula +
              outerCell(valueOf(line), valueWidth, "right", colours.accent);
    }
    html += "</tr>";
    shaded = !shaded;
  }
  setText(html + "</table>");
}

}  // namespace proxlens::ui
