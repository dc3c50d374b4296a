#include "core/restore/attempts.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/psf/catalogue.h"
#include "core/recipe/origin.h"
#include "core/restore/choose/next_blur.h"

namespace proxlens {
namespace {

// These are set by judgement.
constexpr double weightStep = 4;
constexpr int mostWeightSteps = 2;

// For a result that is handed over although it failed.
std::string likelyCause(const Check& check) {
  if (check.kind == checks::sharpness) {
    return "Did you give a FWHM as σ, or a diameter as the radius? If only a part is blurred, give "
           "that with `--region X,Y,W,H`.";
  }
  if (check.kind == checks::noise)
    return "The weight is too small, or the PSF is not this picture's.";
  if (check.kind == checks::position) return "The PSF's light lies off its centre.";
  if (check.kind == checks::flux)
    return "The PSF may stand on a pedestal, or the noise model's offset or background be wrong.";
  return "The PSF may be too wide (did you give a FWHM as σ?), the weight too great, or the run "
         "too short.";
}

// Several checks often fail for one cause, and a channel's first names it best.
void warnOf(const std::vector<Check>& failed, Report& report) {
  for (const Check& check : failed) {
    if (&*std::ranges::find(failed, check.channel, &Check::channel) == &check)
      report.warn({check.sentence() + ' ' + likelyCause(check)});
  }
}

// What the weight should be multiplied by to mend these failures; 1 where it cannot.
double weightFactor(const Plan& plan, const std::vector<Check>& failed) {
  const auto factorFor = [&](const Check& check) -> double {
    const ChannelRecipe& channel = plan.recipe.channel(check.channel.value_or(0));
    if (!channel.prior.has("weight")) return 1;
    if (check.kind == checks::noise) return weightStep;
    // A PSF that is the picture's own stars is not what keeps the result from fitting them.
    return check.kind == checks::heldOut && isFromStars(channel.psf) ? 1 / weightStep : 1;
  };
  const double factor = factorFor(failed[0]);
  return std::ranges::count(failed, factor, factorFor) == std::ssize(failed) ? factor : 1;
}

void reweigh(Planned& planned, const std::vector<Check>& failed, double factor) {
  Recipe& recipe = planned.plan.recipe;
  for (const Check& check : failed) {
    if (check.channel) recipe.channels.resize(planned.plan.untouched.size(), recipe.channels[0]);
    for (Index index = 0; index < std::ssize(recipe.channels); ++index) {
      if (check.channel.value_or(index) != index) continue;
      Choice& prior = recipe.channels[index].prior;
      prior.set("weight", std::min(factor * prior.number("weight").value(),
                                   prior.entry().find("weight")->maximum));
      planned.report.decide(
          {"prior.weight",
           check.channel,
           prior.text("weight"),
           {checkFailed, check.text + (factor > 1 ? " So the weight was raised."
                                                  : " So the weight was lowered.")}});
    }
  }
  Origin origin = *recipe.origin;
  origin.automatic = automaticIn(planned.request, recipe);
  recipe.origin = {std::make_shared<const Origin>(std::move(origin))};
}

}  // namespace

Result firstThatPasses(const Attempts& attempts, Observer& observer) {
  Planned planned = attempts.choose(nullptr);
  const Leeway leeway = planned.leeway;
  std::vector<Check> rejected;
  int weightSteps = 0;
  bool firstBlur = true;
  const auto changeBlur = [&](const std::vector<Check>& failed) {
    const ChosenBlur next = nextBlur(planned, failed, std::exchange(firstBlur, false));
    planned = attempts.choose(&next);
  };
  for (std::vector<Check> failed;; rejected.insert(rejected.end(), failed.begin(), failed.end())) {
    // With a noise or a weight of their own, users may mean to smooth.
    failed = leeway.blur && leeway.rest && !planned.request.stopAt ? unresolvedBlurs(planned)
                                                                   : std::vector<Check>();
    if (!failed.empty()) {
      changeBlur(failed);
      continue;
    }
    Examination examination(planned.request.region, !leeway.blur);
    planned.report.rejected = rejected;
    Result result = attempts.solve(planned, examination);
    if (result.reason == StopReason::stopped || result.recipe.stopAt) return result;
    failed = result.report.checks = examination.checks();
    std::erase_if(failed, std::mem_fn(&Check::passed));
    if (failed.empty()) return result;

    // A PSF that must stay is no reason to leave a pattern of noise as well.
    std::vector<Check> mendable = failed;
    if (!leeway.blur && std::ranges::count(failed, checks::noise, &Check::kind) > 0)
      std::erase_if(mendable, [](const Check& check) { return check.kind == checks::sharpness; });
    const double factor =
        leeway.weight && weightSteps < mostWeightSteps ? weightFactor(planned.plan, mendable) : 1;
    // The data's sharpness speaks against the blur, whatever else the user has named.
    const bool blurIsAtFault =
        leeway.rest || std::ranges::count(failed, checks::sharpness, &Check::kind) > 0;
    if (factor == 1 && !(leeway.blur && blurIsAtFault)) {
      warnOf(failed, result.report);
      return result;
    }
    result = {};
    observer.restarted();
    if (factor != 1) {
      ++weightSteps;
      reweigh(planned, mendable, factor);
    } else {
      changeBlur(failed);
    }
  }
}

}  // namespace proxlens
