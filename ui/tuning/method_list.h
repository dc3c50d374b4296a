#pragma once

#include <QListWidget>
#include <vector>

#include "core/recipe/recipe.h"

namespace proxlens::ui {

// The methods to tick for a race. One that cannot share a model with those ticked is disabled, with
// the reason as its tooltip.
class MethodList : public QListWidget {
 public:
  explicit MethodList(QWidget* parent = nullptr);

  // Unticks what no longer suits, and ticks three worth watching where none is left.
  void setRecipe(const Recipe& recipe);
  // In the list's order. The recipe's own method comes with its parameters.
  std::vector<Choice> ticked() const;

 private:
  Choice choiceOf(const QListWidgetItem& item) const;
  void tickIfSuited(QListWidgetItem& item);
  void disableUnsuited();

  Recipe recipe_;
};

}  // namespace proxlens::ui
