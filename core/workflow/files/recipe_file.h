#pragma once

#include <filesystem>

#include "core/recipe/recipe.h"

namespace proxlens {

// Reads a recipe in any common encoding. Throws InputError. Relative paths inside count from the
// file's folder.
Recipe readRecipe(const std::filesystem::path& path);
// Replaces what is there, whole or not at all. The recipe names none of the user's folders: a file
// that it needs is named from where it is saved, and one in any other folder is copied into a
// folder beside it, "NAME.files". Returns what the user should know of that.
std::vector<std::string> writeRecipe(const std::filesystem::path& path, const Recipe& recipe);

}  // namespace proxlens
