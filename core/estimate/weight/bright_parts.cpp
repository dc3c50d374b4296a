#include "core/estimate/weight/bright_parts.h"

#include <fmt/format.h>

#include <cmath>

#include "core/estimate/sampling.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

// The greatest ρ√n for a prior on |∇x|. It was fitted on ten simulated cells and nuclei, whose best
// values ran from 0.06 where they had texture to 0.5 where they were flat.
constexpr double greatestStrength = 0.25;

}  // namespace

PhotonLevels photonLevelsOf(const PriorSample& sample) {
  const Noise& noise = sample.model.noise;
  const Shape& shape = sample.data.shape();
  // Stars have no detail to lose, and there the sky is what one looks at.
  if (!noise.countsPhotons() || sample.model.constraint.kind == ConstraintKind::sky ||
      std::min(shape.width, shape.height) < 8)
    return {};
  std::vector<double> levels = finiteValues(blockMeans(sample.data, 4));
  if (levels.empty()) return {};
  const VarianceCurve variance = varianceOf(noise);
  for (double& level : levels) level = variance(level) / (noise.gain * noise.gain);
  std::ranges::sort(levels);
  const double usual = levels[levels.size() / 2];
  double rest = 0;
  for (const double level : levels) rest += std::max(level - usual, 0.0) / 2;
  while (levels.size() > 1 && (rest -= levels.back() - usual) > 0) levels.pop_back();
  return {usual, levels.back()};
}

void spareBrightParts(PriorChoice& choice, const PhotonLevels& levels, double excess) {
  Prior& prior = choice.prior;
  // Only the priors with an evidence rule have a known size.
  const WeightHints& hints = prior.kind->hints;
  if (!(levels.bright > 0) || prior.kind->degree != 1 ||
      (!hints.penaltyPerFreedom && hints.triedAs.empty()))
    return;
  const double limit =
      greatestStrength / hints.usualSize * std::sqrt(std::fmax(excess, 1.0) / levels.bright);
  // The bright parts may be smoothed as strongly as the trials found right for the usual pixel.
  const double share = std::max(limit / prior.weight, std::sqrt(levels.usual / levels.bright));
  // On the trials' own grid of weights, so that scaled data gives the same choice.
  const double steps = std::round(12 * std::log2(share));
  if (!(steps < 0)) return;
  prior.weight *= std::exp2(steps / 12);
  choice.forWeight.text += fmt::format(
      " It was then lowered {:.2g} times, since most pixels are dark and it would wipe out the "
      "detail of the bright ones.",
      std::exp2(-steps / 12));
}

}  // namespace proxlens
