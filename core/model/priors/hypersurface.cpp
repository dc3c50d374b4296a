#include "core/model/kernels/smooth_priors.h"
#include "core/model/priors/discrepancy_target.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {

PriorKind hypersurfacePrior() {
  return {
      .entry = {"hs",
                "Hypersurface (hs)",
                "Smoothed total variation, ρ Σ √(|∇x|² + δ²). Keeps edges and is quick to solve.",
                {weightParameter(), deltaParameter(), discrepancyTargetParameter()}},
      .formula = [](const Choice&) -> std::string { return "Σ √(|∇x|² + δ²)"; },
      .form = SmoothForm([]<class T>(const Prior& prior, const Grid& grid) {
        return makeFirstOrderPrior<T>(grid, {.weight = prior.weight, .delta = prior.delta});
      }),
      .offers = {Capability::gradientNorm},
      .degree = 1,
      .derivativeOrder = [](const Prior&) { return 1; },
      .reach = 16,
      .arraysPerAxis = 0,
      .hints = {.penaltyPerFreedom = 1.7},
      .automaticRank = 1};
}

}  // namespace proxlens
