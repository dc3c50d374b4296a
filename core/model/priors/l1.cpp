#include "core/model/kernels/proximal_terms.h"
#include "core/model/priors/discrepancy_target.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {

PriorKind l1Prior() {
  return {.entry = {"l1",
                    "ℓ1 norm",
                    "ρ‖x‖₁. Favours a few bright points on black.",
                    {weightParameter(), discrepancyTargetParameter()}},
          .formula = [](const Choice&) -> std::string { return "‖x‖₁"; },
          .form = ProximalForm(
              []<class T>(const Prior& prior, const Grid& grid, const Constraint& constraint) {
                return makeAbsoluteSumTerm<T>(grid.shape, constraint, prior.weight);
              }),
          .offers = {Capability::anyMetric, Capability::fixedSum, Capability::absoluteSum},
          .degree = 1,
          .derivativeOrder = [](const Prior&) { return 0; },
          .reach = 16,
          .arraysPerAxis = 0};
}

}  // namespace proxlens
