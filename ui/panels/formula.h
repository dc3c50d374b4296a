#pragma once

#include <QString>

#include "core/recipe/recipe.h"

namespace proxlens::ui {

// The objective that a recipe minimises for one channel, as rich text:
// "min KL(Hx + b; z) + 0.045 Σ √(|∇x|² + δ²), x ≥ 0". What is still on auto stands as a symbol.
QString formulaOf(const Recipe& recipe, std::size_t channel);

}  // namespace proxlens::ui
