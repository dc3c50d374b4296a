#include "app/cli/run_report.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/blind/verdict_text.h"
#include "core/io/messages.h"
#include "core/job/recipe_json.h"
#include "core/job/recipe_options.h"

namespace proxlens::cli {

std::string describeModel(const Recipe& recipe) {
  std::string text;
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    const ChannelRecipe& channel = recipe.channels[i];
    if (recipe.channels.size() > 1) text += fmt::format("Channel {}\n", i + 1);
    text += fmt::format("PSF     {}\nNoise   {}\nPrior   {}\n", printable(briefly(channel.psf)),
                        briefly(channel.noise), briefly(channel.prior));
  }
  return text;
}

std::string describeRun(const Result& result) {
  const int iterations = result.total.iteration;
  // Where it gave up, a warning has said so.
  const bool found = result.verdict && !result.verdict->gaveUp();
  return (found ? describe(*result.verdict) + '\n' : "") + describeModel(result.recipe) +
         fmt::format("Method  {}\n{} after {} iteration{}, {:.3g} s in the solver.\n",
                     briefly(result.recipe.method), describe(result.reason), iterations,
                     iterations == 1 ? "" : "s", result.total.seconds);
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
      {"noise", first.noise.toString()},
      {"prior", first.prior.toString()},
      {"recipe", nlohmann::ordered_json::parse(toJson(result.recipe))}};
  if (result.verdict) fields.update(verdictFields(*result.verdict));
  return fields;
}

nlohmann::ordered_json verdictFields(const Verdict& verdict) {
  nlohmann::ordered_json candidates = nlohmann::ordered_json::array();
  for (const Candidate& candidate : verdict.candidates) {
    candidates.push_back({{"candidate", candidate.number},
                          {"psf", candidate.psf.toString()},
                          {"description", describe(candidate)},
                          {"linear_light", candidate.light == Light::linear},
                          {"score", candidate.judgement.gain},
                          {"chance", candidate.judgement.chance},
                          {"chosen", &candidate == &verdict.chosen()}});
  }
  return {{"finding", name(verdict.finding)},
          {"confidence", verdict.confidence},
          {"summary", describe(verdict)},
          {"candidates", candidates}};
}

nlohmann::ordered_json qualityFields(const Quality& quality) {
  return {{"psnr", quality.psnr},
          {"ssim", quality.ssim},
          {"relative_error", quality.relativeError},
          {"snr", quality.snr},
          {"peak", quality.peak}};
}

}  // namespace proxlens::cli
