#include "ui/teaching/code_box.h"

#include <QTextDocument>

#include "ui/theme/theme.h"

namespace proxlens::ui {

CodeBox::CodeBox(bool formulasOnly, QWidget* parent) : QLabel(parent), formulasOnly_(formulasOnly) {
  setObjectName("code");
  setAccessibleName(Pseudocode::tr("Pseudocode"));
  setTextFormat(Qt::RichText);
  setWordWrap(true);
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

void CodeBox::typeset() {
  const Theme::Colours& colours = theme().colours();
  // Left to itself, the table gives the outer columns room that the formulas need.
  const auto widthOf = [this](QString CodeLine::*column, const QString& style) {
    QTextDocument probe;
    probe.setDefaultFont(font());
    double widest = 0;
    for (const CodeLine& line : lines_) {
      probe.setHtml(style.arg(line.*column));
      widest = std::max(widest, probe.idealWidth());
    }
    return qRound(widest) + 2;
  };
  const auto cell = [&](QString CodeLine::*column, const QString& style, const char* alignment,
                        const QColor& colour) {
    return QStringLiteral("<td width='%1' align='%2' valign='middle' style='color:%3'>%4</td>")
        .arg(QString::number(widthOf(column, style)), alignment, colour.name(), style);
  };
  const QString role = cell(&CodeLine::role, "%1", "left", colours.muted);
  const QString value = cell(&CodeLine::value, "<b>%1</b>", "right", colours.accent);

  QString html = QStringLiteral("<table width='100%' cellspacing='0' cellpadding='4'>");
  bool shaded = true;
  for (const CodeLine& line : lines_) {
    const QString formula = "<td valign='middle'>" + line.formula + "</td>";
    html += "<tr bgcolor='" + (shaded ? colours.surface : colours.window).name() + "'>" +
            (formulasOnly_ ? formula : role.arg(line.role) + formula + value.arg(line.value)) +
            "</tr>";
    shaded = !shaded;
  }
  setText(html + "</table>");
}

}  // namespace proxlens::ui
