#pragma once

#include <QListWidget>
#include <vector>

#include "core/model/capability.h"
#include "core/recipe/recipe.h"

namespace proxlens::ui {

// The methods to tick for a race. One that cannot share a model with those ticked is disabled, with
// the reason as its tooltip. A variant is a further row for a method, with other parameters.
class MethodList : public QListWidget {
 public:
  explicit MethodList(QWidget* parent = nullptr);

  // Unticks what no longer suits, and ticks three worth watching where none is left.
  void setRecipe(const Recipe& recipe);
  // The same for problems that are no picture, and offer these. The recipe then only gives its
  // method.
  void setProblems(std::vector<Capabilities> offers, const Recipe& recipe);
  // In the list's order. The recipe's own method comes with its parameters.
  std::vector<Choice> ticked() const;
  // Ticks these alone, with variants for those that have no row.
  void setTicked(const std::vector<Choice>& methods);

  // Asks for a variant of the current method, and adds it ticked.
  void askForVariant();
  bool onVariant() const;  // The current row is one.
  void removeVariant();

 private:
  Choice choiceOf(const QListWidgetItem& item) const;
  QListWidgetItem* rowOf(const Choice& method) const;  // Null where it has none.
  QListWidgetItem& addVariant(const Choice& method);
  // `edited` is the variant to replace, or null.
  void ask(const Choice& first, QListWidgetItem* edited);
  QString objectionTo(const Choice& method, std::vector<Choice> others) const;
  void tickIfSuited(QListWidgetItem& item);
  void disableUnsuited();

  Recipe recipe_;
  std::optional<std::vector<Capabilities>> offers_;
};

}  // namespace proxlens::ui
