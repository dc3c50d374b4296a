#include "core/workflow/files/result_json.h"

#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/report_json.h"

namespace proxlens {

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

}  // namespace proxlens
