#pragma once

#include "core/recipe/recipe.h"
#include "ui/typeset/math_label.h"

namespace proxlens::ui {

// Shows the objective that a recipe minimises for its first channel:
// "min KL(Hx + b; z) + 0.045 Σ √(|∇x|² + δ²) with x ≥ 0". What is still on auto stands as a symbol.
void showObjective(FormulaLabel& label, const Recipe& recipe);

}  // namespace proxlens::ui
