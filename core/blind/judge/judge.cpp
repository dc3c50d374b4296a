#include "core/blind/judge/judge.h"

#include <cmath>

#include "core/blind/search/polish.h"
#include "core/learned/judge_network.h"

namespace proxlens {
namespace {

constexpr double Cues::*allCues[] = {&Cues::firstDoubt,   &Cues::doubt,      &Cues::unevenness,
                                     &Cues::ringing,      &Cues::correction, &Cues::residual,
                                     &Cues::sparseEnergy, &Cues::variation,  &Cues::steepness,
                                     &Cues::trusted,      &Cues::drift,      &Cues::unexplained};

// These are ratios, and the others scale with the contrast.
constexpr double Cues::*dimensionlessCues[] = {&Cues::firstDoubt, &Cues::doubt, &Cues::unevenness,
                                               &Cues::drift, &Cues::unexplained};

// The rival "no blur" in this light, which is the baseline for the cues.
const Rival& noBlurInLight(const Rivals& rivals, Light light) {
  return *std::ranges::find(rivals.all, light, &Rival::light);
}

double relative(const Rivals& rivals, const Rival& rival, double Cues::*cue) {
  return rival.cues.*cue - noBlurInLight(rivals, rival.light).cues.*cue;
}

// The blur in this light with the least doubt.
const Rival& leader(const Rivals& rivals, Light light) {
  return *std::ranges::min_element(rivals.all, {}, [&](const Rival& rival) {
    return rival.light == light && !isNoBlur(rival.psf) ? rival.cues.doubt : HUGE_VAL;
  });
}

}  // namespace

std::vector<float> evidenceOn(const Rivals& rivals, std::size_t index) {
  const Rival& rival = rivals.all[index];
  const Rival& best = leader(rivals, rival.light);
  const bool bothLights = std::ranges::count(rivals.all, Light::linear, &Rival::light) > 0;
  const Light otherLight =
      bothLights && rival.light == Light::stored ? Light::linear : Light::stored;
  const Rival& other = leader(rivals, otherLight);

  std::vector<float> evidence;
  const auto add = [&](double value) { evidence.push_back(static_cast<float>(value)); };
  for (const auto cue : allCues) {
    add(relative(rivals, rival, cue));
    add(rival.cues.*cue - best.cues.*cue);
    add(relative(rivals, best, cue) - relative(rivals, other, cue));
    const bool hasUnit = std::ranges::count(dimensionlessCues, cue) == 0;
    add(rival.cues.*cue - (hasUnit ? rival.cues.variation : 0));
  }
  for (const auto kind : {blindPsf, diskKind, motionKind, gaussianKind}) add(is(rival.psf, *kind));
  add(rival.light == Light::linear);
  const Spread spread = spreadOf(rival.kernel);
  // Beyond these sizes the judge has seen little, and a larger blur is no different in kind.
  add(std::log(std::min(spread.longest, 12.0) + 0.3));
  add(std::log(std::min(spread.shortest, 6.0) + 0.3));
  add(std::log(std::max(std::ranges::max(rival.kernel), 0.005F)));
  add(likeness(rival.kernel, best.kernel));
  add(likeness(rival.kernel, other.kernel));
  add(std::log(rivals.noise + 0.003) - noBlurInLight(rivals, Light::stored).cues.variation);
  add(std::log(rivals.clipped + 0.001));
  double leastMisfit = HUGE_VAL;
  for (const Rival& one : rivals.all) {
    if (one.light == rival.light) leastMisfit = std::min(leastMisfit, one.misfit);
  }
  for (const Rival* one : {&rival, &best, &noBlurInLight(rivals, rival.light)})
    add(std::log(one->misfit - leastMisfit + 0.002));
  // What several searches have found is likelier to be true.
  double agreement = 0;
  for (const Rival& one : rivals.all) {
    if (&one != &rival && one.light == Light::stored)
      agreement += std::max(likeness(rival.kernel, one.kernel) - 0.8, 0.0);
  }
  add(agreement);
  const LightStreak streak = rivals.streak.value_or(LightStreak{pointKernel()});
  const double support = std::log1p(streak.support / 100);
  const double alike = likeness(rival.kernel, streak.kernel);
  add(support);
  add(support > 0 ? alike : 0);
  add(support * std::max(alike - 0.7, 0.0));
  return evidence;
}

void judge(Rivals& rivals, const Scene& scene, const std::stop_token& stop) {
  if (stop.stop_requested()) return;
  for (std::size_t index = 0; index < rivals.all.size(); ++index) {
    Rival& rival = rivals.all[index];
    if (isNoBlur(rival.psf)) continue;
    const auto [gain, chance] = JudgeNetwork::apply(evidenceOn(rivals, index));
    rival.judgement = {gain, chance};
  }
  Rival& best = *std::ranges::max_element(rivals.all, {}, [](const Rival& rival) {
    return isFreeKernel(rival.psf) ? rival.judgement.gain : -HUGE_VAL;
  });
  if (best.judgement.gain > 0)
    best.kernel = confined(polished(best.kernel, scene, best.light, rivals.scale, stop),
                           rivals.limit.on(rivals.scale));
}

}  // namespace proxlens
