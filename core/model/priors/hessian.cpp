#include "core/model/kernels/smooth_priors.h"
#include "core/model/priors/discrepancy_target.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {

PriorKind hessianPrior() {
  return {.entry = {"hessian",
                    "Hessian",
                    "ρ Σ √(‖∇²x‖² + δ²). Keeps gentle slopes free of staircases.",
                    {weightParameter(), deltaParameter(), discrepancyTargetParameter()}},
          .formula = [](const Choice&) -> std::string { return "Σ √(|∇²x|² + δ²)"; },
          .form = SmoothForm([]<class T>(const Prior& prior, const Grid& grid) {
            return makeSecondOrderPrior<T>(grid, {.weight = prior.weight, .delta = prior.delta});
          }),
          .degree = 1,
          .derivativeOrder = [](const Prior&) { return 2; },
          .reach = 16,
          .arraysPerAxis = 0,
          .hints = {.usualSize = 2, .deltaFactor = 0.5, .penaltyPerFreedom = 1.1},
          .automaticRank = 1};
}

}  // namespace proxlens
