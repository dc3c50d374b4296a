#include "ui/panels/formula.h"

#include <QCoreApplication>

#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

// "3.2·10⁻⁷" for a number, and the symbol for a word such as "auto".
QString valueOf(const Choice& choice, const char* key, const QString& symbol) {
  const std::optional<double> number = choice.has(key) ? choice.number(key) : std::nullopt;
  if (!number) return symbol;
  QString text = shortNumber(*number).replace('-', "−");
  return text.contains('e') ? text.replace('e', "·10<sup>") + "</sup>" : text;
}

QString dataTerm(const Choice& noise) {
  const bool lit = noise.has("background") && noise.number("background") != 0.0;
  const QString model =
      lit ? "<i>Hx</i> + " + valueOf(noise, "background", "<i>b</i>") : "<i>Hx</i>";
  const std::string& name = noise.name();
  if (name == "gaussian") return "½ ‖" + model + " − <i>z</i>‖²";
  if (name == "poisson") return "KL(" + model + "; <i>z</i>)";
  if (name == "poisson-gaussian") return "KL(" + model + " + <i>r</i>²; <i>z</i> + <i>r</i>²)";
  if (name == "camera") return "Σ Huber(<i>w</i> · (" + model + " − <i>z</i>))";
  if (name == "cauchy") return "½ Σ log(γ² + (" + model + " − <i>z</i>)²)";
  return "<i>D</i>(" + model + "; <i>z</i>)";
}

QString priorTerm(const Choice& prior) {
  const std::string& name = prior.name();
  if (name == "hs") return "Σ √(|∇<i>x</i>|² + δ²)";
  if (name == "tv") return "Σ |∇<i>x</i>|";
  if (name == "l1") return "‖<i>x</i>‖<sub>1</sub>";
  if (name == "wavelet") return "‖<i>Wx</i>‖<sub>1</sub>";
  if (name == "hessian") return "Σ √(|∇²<i>x</i>|² + δ²)";
  if (name != "tikhonov") return "<i>R</i>(<i>x</i>)";
  const std::string& order = prior.text("order");
  return QString("· ½ ‖%1<i>x</i>‖²").arg(order == "0" ? "" : order == "1" ? "∇" : "Δ");
}

QString feasibleSet(const Choice& constraint) {
  const std::string& name = constraint.name();
  if (name == "nonnegative") return "<i>x</i> ≥ 0";
  if (name == "sky") return "<i>x</i> ≥ sky";
  if (name == "flux")
    return "<i>x</i> ≥ 0, Σ <i>x</i> = " + valueOf(constraint, "total", "Σ <i>z</i>");
  if (name != "box") return {};
  return valueOf(constraint, "min", "−∞") + " ≤ <i>x</i> ≤ " + valueOf(constraint, "max", "∞");
}

}  // namespace

QString formulaOf(const Recipe& recipe, std::size_t channel) {
  const ChannelRecipe& terms = recipe.channel(channel);
  QString formula = "min&nbsp; " + dataTerm(terms.noise);
  if (terms.prior.name() != "none") {
    formula += " + " + valueOf(terms.prior, "weight", "ρ") + ' ' + priorTerm(terms.prior);
  }
  const QString set = feasibleSet(recipe.constraint);
  if (set.isEmpty()) return formula;
  return formula + "&nbsp;&nbsp; " + QCoreApplication::translate("Formula", "with") + "&nbsp; " +
         set;
}

}  // namespace proxlens::ui
