#include "ui/panels/formula.h"

#include <QCoreApplication>
#include <QRegularExpression>

#include "core/model/catalogue.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

// Variables, such as x, Hx and z, are set in italics.
QString typeset(const std::string& formula) {
  static const QRegularExpression variable(R"(\b([A-Z]?x|[A-Za-z])\b)");
  return toQString(formula).toHtmlEscaped().replace(variable, "<i>\\1</i>");
}

}  // namespace

QString formulaOf(const Recipe& recipe, std::size_t channel) {
  const ChannelRecipe& terms = recipe.channel(channel);
  QString formula = "min&nbsp; " + typeset(objectiveFormula(terms.noise, terms.prior));
  const QString set = typeset(feasibleSet(recipe.constraint));
  if (set.isEmpty()) return formula;
  return formula + "&nbsp;&nbsp; " + QCoreApplication::translate("Formula", "with") + "&nbsp; " +
         set;
}

}  // namespace proxlens::ui
