#include "ui/panels/formula.h"

#include <QCoreApplication>

#include "core/model/catalogue.h"
#include "ui/theme/labels.h"
#include "ui/typeset/plain_math.h"

namespace proxlens::ui {

void showObjective(FormulaLabel& label, const Recipe& recipe) {
  const ChannelRecipe& terms = recipe.channel(0);
  const QString objective = toQString(objectiveFormula(terms.noise, terms.prior));
  QString plain = "min " + objective;
  QString tex = "\\min\\;" + texOfPlain(objective.section(" = ", 0, 0));
  // What follows an equals sign was typed by the user, and is shown as it was.
  if (objective.contains(" = ")) tex += "=\\verb\"" + objective.section(" = ", 1) + '"';
  if (const QString set = toQString(feasibleSet(recipe.constraint)); !set.isEmpty()) {
    const QString with = QCoreApplication::translate("Formula", "with");
    plain += ' ' + with + ' ' + set;
    tex += "\\quad\\text{" + with + "}\\quad " + texOfPlain(set);
  }
  label.setFormula(plain, tex);
}

}  // namespace proxlens::ui
