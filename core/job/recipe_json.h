#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/job/recipe.h"

namespace proxlens {

// Version 2 adds the region and the painted mask. A recipe with neither is written as version 1.
constexpr int recipeVersion = 2;

// One JSON object with every value, defaults included, so that later defaults cannot change it.
std::string toJson(const Recipe& recipe);

// Reads UTF-8 JSON. What it leaves out keeps its default, and a choice may be spelt as on the
// command line. Throws InputError where it is malformed, too deep, too large or of a newer version.
Recipe recipeFromJson(std::string_view json);

// The same from a file in any common encoding. Relative paths inside count from the file's folder.
Recipe readRecipe(const std::filesystem::path& path);
// Replaces what is there, whole or not at all.
void writeRecipe(const std::filesystem::path& path, const Recipe& recipe);

}  // namespace proxlens
