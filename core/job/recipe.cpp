#include "core/job/recipe.h"

#include <algorithm>

#include "core/job/candidates.h"
#include "core/psf/catalogue.h"
#include "core/solvers/catalogue.h"
#include "core/terms/catalogue.h"

namespace proxlens {

Recipe::Recipe()
    : channels{{Choice(psfCatalogue().at("none")), Choice(noiseCatalogue().at("auto")),
                Choice(priorCatalogue().at("auto"))}},
      constraint(constraintCatalogue().at("nonnegative")),
      boundary(boundaryCatalogue().at("open")),
      method(methodCatalogue().at("auto")) {}

void mergeEqualChannels(Recipe& recipe) {
  auto& channels = recipe.channels;
  if (std::ranges::count(channels, channels[0]) == std::ssize(channels)) {
    channels.erase(channels.begin() + 1, channels.end());
  }
}

Recipe withMethod(Recipe recipe, const Choice& method) {
  recipe.method = method;
  if (method.name() == "wiener" && recipe.constraint == Recipe().constraint) {
    recipe.constraint = Choice(constraintCatalogue().at("none"));
  }
  return recipe;
}

std::optional<std::string> unsuitable(const Recipe& recipe) {
  const std::optional<Model> model = unsuitedModel(recipe);
  return model ? unsuitable(recipe.method, *model) : std::nullopt;
}

}  // namespace proxlens
