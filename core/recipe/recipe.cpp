#include "core/recipe/recipe.h"

#include <algorithm>

#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/requirements.h"

namespace proxlens {

Recipe::Recipe()
    : channels{{choiceOf(noPsf), Choice(noiseCatalogue().at("auto")),
                Choice(priorCatalogue().at("auto"))}},
      constraint(constraintCatalogue().at("nonnegative")),
      boundary(boundaryCatalogue().at("open")),
      method(methodCatalogue().at("auto")),
      flaws(flawCatalogue().at("inspect")) {}

std::vector<Choice> psfsOf(const Recipe& recipe) {
  std::vector<Choice> psfs;
  psfs.reserve(recipe.channels.size());
  for (const ChannelRecipe& channel : recipe.channels) psfs.push_back(channel.psf);
  return psfs;
}

bool sameBlur(const Recipe& first, const Recipe& second) {
  return psfsOf(first) == psfsOf(second) && first.psfGrid == second.psfGrid;
}

void mergeEqualChannels(Recipe& recipe) {
  auto& channels = recipe.channels;
  if (std::ranges::count(channels, channels[0]) == std::ssize(channels)) {
    channels.erase(channels.begin() + 1, channels.end());
  }
}

Recipe withMethod(Recipe recipe, const Choice& method) {
  recipe.method = method;
  const auto takesNoConstraint = [](const Requirement& one) {
    return one.anyOf.has(Capability::unconstrained);
  };
  if (recipe.constraint == Recipe().constraint && method.name() != "auto" &&
      std::ranges::any_of(requirementsOf(toMethod(Choice(method.entry()))), takesNoConstraint)) {
    recipe.constraint = Choice(constraintCatalogue().at("none"));
  }
  return recipe;
}

std::optional<std::string> unsuitable(const Recipe& recipe) {
  const std::optional<Model> model = unsuitedModel(recipe);
  return model ? unsuitable(recipe.method, *model) : std::nullopt;
}

}  // namespace proxlens
