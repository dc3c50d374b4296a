#pragma once

#include <string>
#include <string_view>

#include "core/recipe/recipe.h"

namespace proxlens {

constexpr int recipeVersion = 3;
constexpr std::size_t mostRecipeBytes = 16 << 20;

// One JSON object with every value, defaults included, so that later defaults cannot change it.
std::string toJson(const Recipe& recipe);

// Reads UTF-8 JSON. What it leaves out keeps the command line's default, and a choice may be spelt
// as on the command line. Throws InputError where it is malformed, too deep, too large or of a
// newer version.
Recipe recipeFromJson(std::string_view json);

}  // namespace proxlens
