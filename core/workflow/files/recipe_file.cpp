#include "core/workflow/files/recipe_file.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/atomic_file.h"
#include "core/io/embedded/file_names.h"
#include "core/io/text_file.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_json.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

constexpr Index copyBlock = 1 << 20;

bool haveSameBytes(const fs::path& first, const fs::path& second) {
  if (!fs::is_regular_file(second)) return false;
  const auto one = openBytes(first);
  const auto other = openBytes(second);
  for (Index at = 0; at <= one->size(); at += copyBlock) {
    if (one->text(at, copyBlock) != other->text(at, copyBlock)) return false;
  }
  return true;
}

// Another file of that name is never replaced, since an earlier recipe may need it.
fs::path copyInto(const fs::path& folder, const fs::path& file) {
  makeFolder(folder);
  fs::path copy = folder / file.filename();
  for (int number = 2; fs::exists(copy); ++number) {
    if (haveSameBytes(file, copy)) return copy;
    copy = folder / fmt::format("{}-{}", number, file.filename().string());
  }
  const auto bytes = openBytes(file);
  AtomicFile target(copy, false);
  for (Index at = 0; at < bytes->size(); at += copyBlock) target.append(bytes->text(at, copyBlock));
  target.commit();
  return copy;
}

}  // namespace

Recipe readRecipe(const fs::path& path) {
  const std::string text = readText(path, Index{4} * mostRecipeBytes);
  try {
    return withFilesRenamed(withOrigin(recipeFromJson(text)), [&](std::string_view,
                                                                  const std::string& inner) {
      return fs::path(inner).is_absolute() ? inner : (path.parent_path() / inner).generic_string();
    });
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("The recipe {} cannot be used. {}", quotedPath(path), error.what()));
  }
}

std::vector<std::string> writeRecipe(const fs::path& path, const Recipe& recipe) {
  const fs::path folder = fs::absolute(path).parent_path();
  const fs::path copies = path.stem().concat(".files");
  std::vector<std::string> notes;
  const auto note = [&](const std::string& text) {
    if (std::ranges::count(notes, text) == 0) notes.push_back(text);
  };
  const auto fromFolder = [&](std::string_view, const std::string& inner) {
    const fs::path file = fs::absolute(inner);
    if (!fs::is_regular_file(file)) {
      note(fmt::format("The recipe needs {}, which is not here. Put it in the recipe's folder.",
                       quotedName(fileNameOf(inner))));
      return fileNameOf(inner);
    }
    const fs::path way = fs::proximate(file.parent_path(), folder);
    const auto nameless = [](const fs::path& step) { return step == "." || step == ".."; };
    if (way == copies || std::ranges::all_of(way, nameless))
      return (way / file.filename()).lexically_normal().generic_string();
    note(fmt::format("{} was copied to {}, beside the recipe. Keep the two together.",
                     quotedPath(file.filename()), quotedPath(copies)));
    return (copies / copyInto(folder / copies, file).filename()).generic_string();
  };
  writeFile(path, toJson(withFilesRenamed(recipe, fromFolder)), true);
  return notes;
}

}  // namespace proxlens
