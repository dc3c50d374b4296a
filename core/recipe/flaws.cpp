#include "core/recipe/flaws.h"

#include <algorithm>

namespace proxlens {
namespace {

Parameter flawSwitch(const char* key, const char* label, const char* help) {
  return {.key = key,
          .label = label,
          .kind = Parameter::Kind::word,
          .defaultValue = "auto",
          .words = {"auto", "yes", "no"},
          .help = help};
}

}  // namespace

const Catalogue& flawCatalogue() {
  static const Catalogue catalogue{
      "flaws",
      {{"inspect",
        "Inspect the frame",
        "Looks for the flaws of real frames. On auto, one that is found is handled where the noise "
        "or the weight is automatic, and otherwise gets a warning.",
        {flawSwitch("missing", "Leave out blank borders",
                    "Regions of one value that touch the frame and end in a step, and pixels under "
                    "zero alpha."),
         flawSwitch("outliers", "Leave out hot pixels",
                    "Hot and dead pixels and cosmic rays: whatever is narrower than the PSF."),
         flawSwitch("negative", "Allow a sky below zero",
                    "The result may follow a background that has been subtracted too far."),
         flawSwitch("crowding", "Allow for a crowded field",
                    "Stars that leave no plain sky are not taken for noise."),
         flawSwitch("fading", "Follow bleaching",
                    "The weight of each time point follows its brightness."),
         flawSwitch("seeing", "A PSF for each colour",
                    "Red, green and blue each get their own PSF from the stars."),
         flawSwitch("psf-offset", "Remove the PSF's offset",
                    "Subtracts the even background of a measured PSF."),
         flawSwitch("psf-voxel", "Resample the PSF",
                    "Gives a PSF file the voxel size of the picture."),
         flawSwitch("psf-centre", "Recentre the PSF",
                    "Moves a PSF stack of even size whose centre lies between two voxels."),
         flawSwitch("psf-rows", "Match the PSF's row order",
                    "Turns over a FITS PSF whose rows run the other way than the picture's.")}},
       {"ignore", "Take it as it is", "Nothing is looked for."}}};
  return catalogue;
}

bool isLeftOpen(const Recipe& recipe) {
  return std::ranges::any_of(recipe.channels, [](const ChannelRecipe& channel) {
    const Choice& prior = channel.prior;
    return channel.noise.name() == "auto" || prior.name() == "auto" ||
           (prior.has("weight") && !prior.number("weight"));
  });
}

std::string_view switchFor(const Recipe& recipe, std::string_view flaw) {
  if (!recipe.flaws.has(flaw)) return "no";
  return recipe.flaws.text(flaw);
}

Recipe withRemediesOf(const Recipe& resolved, Recipe recipe) {
  for (const Parameter& flaw : recipe.flaws.entry().parameters) {
    if (switchFor(recipe, flaw.key) == "auto" && switchFor(resolved, flaw.key) == "yes")
      recipe.flaws.set(flaw.key, "yes");
  }
  if (!recipe.saturation) recipe.saturation = resolved.saturation;
  if (!recipe.starWidth) recipe.starWidth = resolved.starWidth;
  if (recipe.arrangement.mosaic == "auto") recipe.arrangement.mosaic = resolved.arrangement.mosaic;
  return recipe;
}

}  // namespace proxlens
