#pragma once

#include <filesystem>

#include "core/recipe/recipe.h"

namespace proxlens {

// Reads a recipe in any common encoding. Throws InputError. Relative paths inside count from the
// file's folder.
Recipe readRecipe(const std::filesystem::path& path);
// Replaces what is there, whole or not at all.
void writeRecipe(const std::filesystem::path& path, const Recipe& recipe);

}  // namespace proxlens
