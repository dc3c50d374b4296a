#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/recipe/recipe.h"

// The files that a recipe names, and how they are named without the user's folders.

namespace proxlens {

// Is given "psf", "mask" or "start", and the path.
using RenameFile = std::function<std::string(std::string_view role, const std::string& path)>;
// Samples and painted masks are no files, and stay as they are.
Recipe withFilesRenamed(Recipe recipe, const RenameFile& rename);

// The last part of a path. A full path of Windows is known as such on every system.
std::string fileNameOf(const std::string& path);
Recipe withoutFolders(const Recipe& recipe);

// Another program's text, with each full path in it cut down to its file's name.
std::string withoutFolders(const std::string& text);

}  // namespace proxlens
