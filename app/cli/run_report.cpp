#include "app/cli/run_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/blind/judge/verdict_text.h"
#include "core/recipe/origin.h"
#include "core/recipe/psf_grid.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/report_json.h"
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

nlohmann::ordered_json runFields(const Result& result) {
  const ChannelRecipe& first = result.recipe.channels[0];
  nlohmann::ordered_json fields{
      {"method", result.recipe.method.name()},
      {"iterations", result.total.iteration},
      {"stop_reason", name(result.reason)},
      {"objective", result.total.objective},
      {"weight", first.prior.has("weight") ? first.prior.number("weight").value_or(0) : 0},
      {"seconds", result.total.seconds},
      {"blur_applications", result.total.blurApplications},
      {"psf", first.psf.toString()},
      {"psf_grid", gridText(result.psf.grid())},
      {"noise", first.noise.toString()},
      {"prior", first.prior.toString()},
      {"recipe", nlohmann::ordered_json::parse(provenanceOf(result.recipe))}};
  fields.update(reportFields(result.report));
  return fields;
}

nlohmann::ordered_json reportFields(const Report& report) {
  using Json = nlohmann::ordered_json;
  Json decisions = Json::array();
  for (const Decision& decision : report.decisions) {
    decisions.push_back(toJson(decision));
    if (const auto number = parseNumber(decision.value)) decisions.back()["value"] = *number;
  }
  Json fields = report.verdict ? toJson(*report.verdict) : Json::object();
  fields["decisions"] = decisions;
  fields["flaws"] = Json::array();
  for (const Flaw& flaw : report.flaws) fields["flaws"].push_back(toJson(flaw));
  for (const UsedStar& star : report.stars) fields["stars"].push_back(toJson(star));
  for (const auto& [key, checks] :
       {std::pair{"checks", &report.checks}, {"rejected", &report.rejected}}) {
    fields[key] = Json::array();
    for (const Check& check : *checks) fields[key].push_back(toJson(check));
  }
  return fields;
}

nlohmann::ordered_json qualityFields(const Quality& quality) {
  return {{"psnr", quality.psnr},
          {"ssim", quality.ssim},
          {"relative_error", quality.relativeError},
          {"snr", quality.snr},
          {"peak", quality.peak}};
}

}  // namespace proxlens::cli
