#include "core/workflow/files/recipe_file.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/image/brush.h"
#include "core/io/atomic_file.h"
#include "core/io/text_file.h"
#include "core/recipe/recipe_json.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

// Applies `change` to every relative path in the recipe.
template <class Change>
Recipe withRelativePaths(Recipe recipe, const Change& change) {
  const auto changed = [&](const std::string& path) {
    if (path.empty() || path.starts_with("sample:") || fs::path(path).is_absolute()) return path;
    const std::string result = change(fs::path(path)).generic_string();
    return lowerCase(result) == "data" || lowerCase(result) == "flat" ? "./" + result : result;
  };
  for (ChannelRecipe& channel : recipe.channels) {
    if (channel.psf.has("path")) channel.psf.set("path", changed(channel.psf.text("path")));
  }
  if (recipe.startsFromFile()) recipe.start = changed(recipe.start);
  if (!isPainted(recipe.mask)) recipe.mask = changed(recipe.mask);
  return recipe;
}

}  // namespace

Recipe readRecipe(const fs::path& path) {
  const std::string text = readText(path, Index{4} * mostRecipeBytes);
  try {
    return withRelativePaths(recipeFromJson(text),
                             [&](const fs::path& inner) { return path.parent_path() / inner; });
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("The recipe {} cannot be used. {}", quotedPath(path), error.what()));
  }
}

void writeRecipe(const fs::path& path, const Recipe& recipe) {
  const fs::path folder = fs::absolute(path).parent_path();
  const auto fromFolder = [&](const fs::path& inner) {
    return fs::proximate(fs::absolute(inner), folder);
  };
  writeFile(path, toJson(withRelativePaths(recipe, fromFolder)), true);
}

}  // namespace proxlens
