#include "core/restore/report_json.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/blind/judge/verdict_text.h"
#include "core/recipe/psf_grid.h"

namespace proxlens {

nlohmann::ordered_json toJson(const Decision& decision) {
  using Json = nlohmann::ordered_json;
  return {{"setting", decision.setting},
          {"channel", decision.channel ? Json(*decision.channel + 1) : Json()},
          {"value", decision.value},
          {"rule", decision.reason.rule},
          {"reason", decision.reason.text}};
}

nlohmann::ordered_json toJson(const Flaw& flaw) {
  return {{"kind", flaw.kind}, {"handled", flaw.handled}, {"description", flaw.text}};
}

nlohmann::ordered_json toJson(const UsedStar& star) {
  return {{"x", star.centre[0]},
          {"y", star.centre[1]},
          {"z", star.centre[2]},
          {"fwhm_before", star.widthBefore},
          {"fwhm_after", star.widthAfter}};
}

nlohmann::ordered_json toJson(const Check& check) {
  using Json = nlohmann::ordered_json;
  return {
      {"check", check.kind},      {"channel", check.channel ? Json(*check.channel + 1) : Json()},
      {"passed", check.passed()}, {"value", check.value},
      {"limit", check.limit},     {"description", check.text}};
}

nlohmann::ordered_json toJson(const Verdict& verdict) {
  nlohmann::ordered_json candidates = nlohmann::ordered_json::array();
  for (const Candidate& candidate : verdict.candidates) {
    candidates.push_back({{"candidate", candidate.number},
                          {"psf", candidate.psf.toString()},
                          {"psf_grid", gridText(candidate.blur.grid())},
                          {"variation", name(candidate.variation.kind)},
                          {"description", describe(candidate)},
                          {"linear_light", candidate.light == Light::linear},
                          {"score", candidate.judgement.gain},
                          {"chance", candidate.judgement.chance},
                          {"chosen", &candidate == &verdict.chosen()}});
  }
  const BlurShares shares = verdict.map.empty() ? BlurShares{NAN, NAN} : sharesOf(verdict.map);
  return {{"finding", name(verdict.finding)}, {"confidence", verdict.confidence},
          {"summary", describe(verdict)},     {"defocused_share", shares.defocused},
          {"moved_share", shares.moved},      {"candidates", candidates}};
}

}  // namespace proxlens
