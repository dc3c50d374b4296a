#include "app/cli/run_report.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/messages.h"
#include "core/blind/judge/verdict_text.h"
#include "core/recipe/origin.h"
#include "core/recipe/psf_grid.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/star_width.h"

namespace proxlens::cli {

std::string describeModel(const Recipe& recipe) {
  std::string text;
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    const ChannelRecipe& channel = recipe.channels[i];
    if (recipe.channels.size() > 1) text += fmt::format("Channel {}\n", i + 1);
    text += fmt::format("PSF     {}\nNoise   {}\nPrior   {}\n", printable(briefly(channel.psf)),
                        briefly(channel.noise), briefly(channel.prior));
  }
  if (asksToVary(recipe.psfGrid)) text += fmt::format("Grid    {} kernels\n", recipe.psfGrid);
  if (recipe.fuses()) text += fmt::format("Fusion  {}\n", name(recipe.fusion));
  if (recipe.binning > 1) text += fmt::format("Binning {0} by {0} pixels\n", recipe.binning);
  return text;
}

std::string describeRun(const Result& result) {
  const int iterations = result.total.iteration;
  const std::string stars = describe(result.report.stars);
  const std::vector<Check>& checks = result.report.checks;
  // Where the search for the blur gave up, a warning has said so already.
  const bool found = result.report.verdict && !result.report.verdict->gaveUp();
  const std::string finding = found ? describe(*result.report.verdict) + '\n' : "";
  if (leavesAsItWas(result.recipe)) return finding + "The picture was left as it was.\n";
  if (onlyFuses(result.recipe))
    return finding + fmt::format("Fusion  {}\n", name(result.recipe.fusion));
  return finding + describeModel(result.recipe) +
         fmt::format("Method  {}\n{} after {} iteration{}, {:.3g} s in the solver.\n",
                     briefly(result.recipe.method), describe(result.reason), iterations,
                     iterations == 1 ? "" : "s", result.total.seconds) +
         (stars.empty() ? "" : stars + '\n') +
         (checks.empty()
              ? ""
              : fmt::format("{} of {} checks passed.\n",
                            std::ranges::count_if(checks, &Check::passed), checks.size()));
}

}  // namespace proxlens::cli
