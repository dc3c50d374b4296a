// What follows from a request before any pixel is read.
#include "core/base/error.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"
#include "core/solvers/catalogue.h"

namespace proxlens {

void checkRecipe(const Recipe& recipe) {
  if (recipe.cropped && !recipe.region)
    throw InputError("There is no region to crop to. Give one with `--region X,Y,W,H`.");
  if (recipe.method.name() != "auto") toMethod(recipe.method);
  if (const auto model = unsuitedModel(recipe)) requireSuitable(recipe.method, *model);
}

Arrangement arrangementFor(const Recipe& request, const ImageHeader& header) {
  Arrangement arrangement = request.arrangement;
  if (arrangement.mosaic != "auto" || !isLeftOpen(request) || !inspects(request))
    return arrangement;
  if (std::string pattern = mosaicInHeader(header); !pattern.empty())
    arrangement.mosaic = std::move(pattern);
  return arrangement;
}

}  // namespace proxlens
