#include "core/io/embedded/privacy.h"

#include <filesystem>

#include "core/base/error.h"
#include "core/io/embedded/colour_profile.h"
#include "core/io/embedded/exif.h"
#include "core/io/embedded/file_names.h"
#include "core/io/embedded/fits_privacy.h"
#include "core/recipe/recipe_json.h"

namespace proxlens {
namespace {

// People name files after lenses, places and themselves, so stripped files are named by their role.
std::string disclosedRecipe(const std::string& json, bool stripped) try {
  const Recipe recipe = recipeFromJson(json);
  const Recipe renamed =
      withFilesRenamed(recipe, [&](std::string_view role, const std::string& path) {
        const std::string name = fileNameOf(path);
        return stripped ? std::string(role) + std::filesystem::path(name).extension().string()
                        : name;
      });
  return renamed == recipe ? json : toJson(renamed);
} catch (const InputError&) {
  return withoutFolders(json);  // A note on a PSF's grid, or a later version's recipe.
}

}  // namespace

Metadata disclosed(Metadata metadata, const Privacy& privacy, bool keepSite) {
  const bool stripped = privacy.stripMetadata;
  metadata.provenance = disclosedRecipe(metadata.provenance, stripped);
  metadata.exif = stripped ? "" : disclosedExif(metadata.exif, privacy.keepLocation);
  metadata.fitsCards = disclosedCards(metadata.fitsCards, stripped   ? FitsDisclosure::anonymous
                                                          : keepSite ? FitsDisclosure::all
                                                                     : FitsDisclosure::withoutSite);
  for (std::string& name : metadata.channelNames) name = withoutFolders(name);
  if (stripped) {
    metadata.colourProfile = anonymousProfile(metadata.colourProfile);
    metadata.fitsTables = anonymousTables(metadata.fitsTables);
    metadata.uncarried.clear();
  }
  return metadata;
}

}  // namespace proxlens
