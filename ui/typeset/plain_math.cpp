#include "ui/typeset/plain_math.h"

#include <QRegularExpression>

namespace proxlens::ui {

QString texOfPlain(QString formula) {
  static const std::pair<QRegularExpression, QString> rules[] = {
      {QRegularExpression(R"(\b([A-Za-z]{3,}|KL)(?![A-Za-z]))"), R"(\operatorname{\1})"},
      {QRegularExpression(R"((\d)e\+?(-?)0*(\d+))"), R"(\1\cdot10^{\2\3})"},
      {QRegularExpression(R"((\d) (?=[\d½]))"), R"(\1\cdot)"},
      {QRegularExpression(R"(([,;]) (?=[^ ]+ = ))"), R"(\1\quad )"},
      {QRegularExpression(R"(([\d½]) )"), R"(\1\,)"},
      {QRegularExpression(R"(\\,(?=[-+−=≤≥>·]))"), ""},
      {QRegularExpression(R"(‖([^‖]*)‖)"), R"(\lVert \1\rVert )"},
      // Squares are written out, since they may stand before a subscript.
      {QRegularExpression(R"((?<![⁻⁰¹²³⁴-⁹])²(?![⁰¹²³⁴-⁹]))"), "^2"},
      {QRegularExpression(R"(·)"), R"(\cdot )"},
      {QRegularExpression(R"(½)"), R"(\tfrac12 )"},
      {QRegularExpression(R"(Σ)"), R"(\sum )"},
      {QRegularExpression(R"(\^\{T\})"), R"(^{\mathsf T})"},
      {QRegularExpression(R"(\*)"), "^*"}};
  static const QRegularExpression root(R"(√(\(((?:[^()]|(?1))*)\)))");
  for (const auto& [pattern, replacement] : rules) formula.replace(pattern, replacement);
  while (formula.contains(root)) formula.replace(root, R"(\sqrt{\2})");
  return formula;
}

}  // namespace proxlens::ui
