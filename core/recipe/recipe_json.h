#pragma once

#include <string>
#include <string_view>

#include "core/recipe/recipe.h"

namespace proxlens {

// Version 2 adds the region, the painted mask and the level of saturation. A recipe with none of
// those is written as version 1.
constexpr int recipeVersion = 2;
constexpr std::size_t mostRecipeBytes = 1 << 20;

// One JSON object with every value, defaults included, so that later defaults cannot change it.
std::string toJson(const Recipe& recipe);

// Reads UTF-8 JSON. What it leaves out keeps its default, and a choice may be spelt as on the
// command line. Throws InputError where it is malformed, too deep, too large or of a newer version.
Recipe recipeFromJson(std::string_view json);

}  // namespace proxlens
