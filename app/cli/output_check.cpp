#include "app/cli/output_check.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/image/brush.h"
#include "core/io/atomic_file.h"
#include "core/io/formats/stacks/ome_set.h"
#include "core/psf/catalogue.h"

namespace proxlens::cli {

OutputCheck::OutputCheck(const Arguments& arguments, const Recipe& recipe)
    : reading_{.series = arguments.text("series")} {
  // A batch has many inputs, and its plan keeps the results off them.
  if (arguments.all("input").size() == 1) protect(arguments.text("input"), "the input", true);
  protect(arguments.text("image"), "the picture of --image");
  protect(arguments.text("truth"), "the truth");
  protect(arguments.text("recipe"), "the recipe");
  for (const std::string option : {"matrix", "data", "with"}) {
    for (const std::string& name : arguments.all(option)) protect(name, "the file of --" + option);
  }
  for (const Choice& psf : psfsOf(recipe)) {
    if (sourceOf(psf) == PsfSource::file) protect(psf.text("path"), "the PSF");
  }
  if (!isPainted(recipe.mask)) protect(recipe.mask, "the mask");
  if (recipe.startsFromFile()) protect(recipe.start, "the first iterate", true);
  std::error_code none;
  for (const auto& entry : std::filesystem::directory_iterator(arguments.text("images"), none))
    protect(entry.path().string(), "a picture of --images");
}

void OutputCheck::protect(const std::string& name, const std::string& role, bool replaceable) {
  if (name.empty() || name.starts_with("sample:")) return;
  inputs_.push_back({name, identityOf(name), role, replaceable});
  for (const std::filesystem::path& other : otherFilesOfSet(name, reading_))
    inputs_.push_back({other, identityOf(other), "a file of " + role});
}

void OutputCheck::claim(const std::filesystem::path& path, const std::string& option) {
  claim(path, option, false);
}

void OutputCheck::claimResult(const std::filesystem::path& path) {
  claim(path, "output", true);
}

void OutputCheck::claim(const std::filesystem::path& path, const std::string& option, bool result) {
  const std::filesystem::path identity = identityOf(path);
  for (const Input& input : inputs_) {
    if (result && input.replaceable) continue;
    std::error_code missing;
    if (identity != input.identity && !std::filesystem::equivalent(path, input.path, missing))
      continue;
    throw InputError(fmt::format("--{} would replace {}, {}. Give it a file of its own.", option,
                                 input.role, quotedPath(input.path)));
  }
  const auto [earlier, fresh] = claimed_.emplace(identity, option);
  if (fresh) return;
  const std::string users = earlier->second == option
                                ? fmt::format("Two files of --{}", option)
                                : fmt::format("--{} and --{}", earlier->second, option);
  throw InputError(
      fmt::format("{} both name {}. Give each a file of its own.", users, quotedPath(path)));
}

void checkOutputs(const Arguments& arguments, const Recipe& recipe,
                  std::initializer_list<const char*> further) {
  const bool force = arguments.has("force");
  OutputCheck check(arguments, recipe);
  check.claimResult(arguments.text("output"));
  checkOutput(arguments.text("output"), force);
  for (const char* option : further) {
    if (!arguments.has(option)) continue;
    check.claim(arguments.text(option), option);
    checkOutput(arguments.text(option), force);
  }
}

}  // namespace proxlens::cli
