#include "core/recipe/flaws.h"

#include <algorithm>

#include "core/estimate/flaws/flaw_kind.h"

namespace proxlens {

const Catalogue& flawCatalogue() {
  static const Catalogue catalogue = [] {
    Entry inspect{
        "inspect", "Inspect the frame",
        "Looks for the flaws of real frames. On auto, one that is found is handled where the noise "
        "or the weight is automatic, and otherwise gets a warning."};
    for (const FlawKind* kind : flawKinds()) {
      inspect.parameters.push_back({.key = kind->key,
                                    .label = kind->label,
                                    .kind = Parameter::Kind::word,
                                    .defaultValue = "auto",
                                    .words = {"auto", "yes", "no"},
                                    .help = kind->help});
    }
    return Catalogue{"flaws", {inspect, {"ignore", "Take it as it is", "Nothing is looked for."}}};
  }();
  return catalogue;
}

bool isLeftOpen(const Recipe& recipe) {
  return std::ranges::any_of(recipe.channels, [](const ChannelRecipe& channel) {
    const Choice& prior = channel.prior;
    return channel.noise.name() == "auto" || prior.name() == "auto" ||
           (prior.has("weight") && !prior.number("weight"));
  });
}

bool inspects(const Recipe& recipe) {
  return !recipe.flaws.entry().parameters.empty();
}

Switch switchFor(const Recipe& recipe, const FlawKind& flaw) {
  if (!inspects(recipe)) return flaw.misreading ? Switch::automatic : Switch::no;
  const std::string& word = recipe.flaws.text(flaw.key);
  return word == "yes" ? Switch::yes : word == "no" ? Switch::no : Switch::automatic;
}

bool handles(const Recipe& request, const FlawKind& flaw) {
  const Switch set = switchFor(request, flaw);
  return set == Switch::yes ||
         (set == Switch::automatic && (flaw.misreading || isLeftOpen(request)));
}

Recipe withFlawsOf(const Recipe& resolved, Recipe recipe) {
  for (const FlawKind* flaw : flawKinds()) {
    if (inspects(recipe) && switchFor(recipe, *flaw) == Switch::automatic && isOn(resolved, *flaw))
      recipe.flaws.set(flaw->key, "yes");
  }
  return recipe;
}

Recipe withRemediesOf(const Recipe& resolved, Recipe recipe) {
  if (!recipe.saturation) recipe.saturation = resolved.saturation;
  if (!recipe.starWidth) recipe.starWidth = resolved.starWidth;
  if (recipe.arrangement.mosaic == "auto") recipe.arrangement.mosaic = resolved.arrangement.mosaic;
  return withFlawsOf(resolved, std::move(recipe));
}

}  // namespace proxlens
