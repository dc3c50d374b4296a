#include "core/restore/fuse_result.h"

#include <cmath>

#include "core/blind/fusion/tones.h"
#include "core/learned/fusion_network.h"
#include "core/psf/catalogue.h"

namespace proxlens {

FusedResult::FusedResult(Array<double> data, Array<double> solved, const Plan& plan,
                         const Progress& progress) {
  plan.curve.toValue(solved);
  // Without a kernel the solver has at most removed noise and filled gaps, so it is no candidate.
  const bool competes = !isNoBlur(plan.recipe.channels[0].psf);
  for (Index i = 0; i < data.size(); ++i) {
    if (!competes || std::isnan(data[i])) data[i] = solved[i];
  }
  const Array<float> tones = tonesOf(data, plan.tones);
  Array<float> change = competes ? tonesOf(solved, plan.tones) : Array<float>();
  solved = {};
  for (Index i = 0; i < change.size(); ++i) change[i] -= tones[i];
  Fused fused = fuse(tones, change, plan.recipe.fusion == Fusion::learned, progress);
  if (fused.change.empty()) return;
  addTones(fused.change, plan.tones, data);
  picture_ = std::move(data);
  solvedShare_ = std::move(fused.solvedShare);
}

bool FusedResult::keepsSolved(Index x, Index y) const {
  return solvedShare_(x / FusionNetwork::cell, y / FusionNetwork::cell) > 0.5F;
}

}  // namespace proxlens
