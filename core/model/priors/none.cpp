#include "core/model/kernels/smooth_priors.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {

PriorKind noPrior() {
  return {.entry = {"none", "None", "No prior: only stopping early holds the noise back."},
          .formula = [](const Choice&) { return std::string(); },
          .form = SmoothForm(
              []<class T>(const Prior&, const Grid&) { return makePointwisePrior<T>(0); }),
          .offers = {Capability::noPrior},
          .degree = 1,
          .derivativeOrder = [](const Prior&) { return 0; },
          .reach = 16,
          .arraysPerAxis = 0,
          .automaticRank = 4};
}

}  // namespace proxlens
