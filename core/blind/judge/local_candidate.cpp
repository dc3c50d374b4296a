#include "core/blind/judge/local_candidate.h"

#include <cmath>

#include "core/blind/fusion/fusion.h"
#include "core/operators/resampling.h"
#include "core/psf/catalogue.h"
#include "core/psf/width_limit.h"

namespace proxlens {
namespace {

// Fitted on CID22's validation photographs, as they are and with simulated subjects. The first two
// are of BlurShares::change.
constexpr double leastChange = 0.22;
constexpr double leastChangeOfSoft = 0.05;
constexpr double softAllOver = 0.7;
constexpr double sharperMiddle = 0.75, softerMiddle = 1.5;  // Over the share of the whole.
// These were chosen on simulated photographs and on those of the benchmark.
constexpr double likelyKernel = 0.75, sureKernel = 0.85, surestKernel = 0.9;
constexpr double evenShare = 0.6, evenRatio = 1.3;
constexpr float sharpChance = 0.45F;

// Whether most of the picture's edges have about this disc's width.
bool hasWidthOf(const Choice& disc, const BlurMap& map) {
  const double width = 2 * disc.number("radius").value();
  double alike = 0, total = 1e-12;
  for (Index i = 0; i < map.cells(); ++i) {
    const double weight = map.of(BlurMap::contrast)[i];
    if (std::abs(std::log(map.of(BlurMap::width)[i] / width)) < std::log(evenRatio))
      alike += weight;
    total += weight;
  }
  return alike > evenShare * total;
}

bool hasSharpPart(const BlurMap& map) {
  return std::ranges::max(smoothedPlanes(sharpEdges(map), 3)) > sharpChance;
}

// Regressions on simulated scenes that the network was not trained on.
Judgement judgementOf(const BlurShares& shares) {
  const double size = std::log(shares.change + 0.01);
  return {std::max(1.66 + 0.71 * size, 0.0), 1 / (1 + std::exp(-3.9 - 1.03 * size))};
}

}  // namespace

Candidate localCandidate(const BlurMap& map, int number) {
  const BlurShares shares = sharesOf(map);
  const bool moved = 2 * shares.movedChange * shares.movedChange > shares.change * shares.change;
  return {
      .number = number,
      .psf = choiceOf(noPsf),
      .blur = Array<double>(Shape{1}, 1),
      .judgement = judgementOf(shares),
      .variation = {moved ? Variation::Kind::movement : Variation::Kind::focus, shares.blurred()}};
}

const Candidate* localCandidateOf(const Verdict& verdict) {
  const auto local = std::ranges::find_if(verdict.candidates, &Candidate::isLocal);
  return local != verdict.candidates.end() ? &*local : nullptr;
}

LocalBlur localBlurIn(const BlurMap& map) {
  if (map.empty()) return LocalBlur::slight;
  const BlurShares shares = sharesOf(map);
  const bool soft =
      shares.blurred() > softAllOver || shares.inMiddle > softerMiddle * shares.blurred();
  if (shares.change < (soft ? leastChangeOfSoft : leastChange)) return LocalBlur::slight;
  return shares.inMiddle < sharperMiddle * shares.blurred() ? LocalBlur::meant
                                                            : LocalBlur::unwanted;
}

bool softensOutwards(const BlurMap& map) {
  if (map.empty()) return false;
  const BlurShares shares = sharesOf(map);
  return shares.change > leastChangeOfSoft && shares.defocused > shares.moved &&
         shares.inMiddle < shares.blurred();
}

bool kernelSuits(const Choice& psf, const Judgement& judgement, const BlurMap& map) {
  if (!convinces(judgement)) return false;
  // No real movement is one long, straight streak. The fusion fits a streak to each part.
  if (is(psf, motionKind) && isTooIdeal(psf) && !isLikely(judgement) &&
      localBlurIn(map) == LocalBlur::unwanted)
    return false;
  const BlurShares shares = sharesOf(map);
  const double leastRatio = judgement.chance >= sureKernel ? 0.5 : 2;
  if (shares.moved > leastRatio * shares.defocused || judgement.chance >= surestKernel) return true;
  const bool ahead = !isTooIdeal(psf) && judgement.gain >= judgementOf(shares).gain;
  return is(psf, diskKind) && (judgement.chance >= sureKernel || ahead) && hasWidthOf(psf, map);
}

Array<double> sharpPartAmidShake(const BlurMap& map, const Shape& picture) {
  // Set by judgement.
  constexpr double leastMoved = 0.5;
  constexpr float nearSharp = 0.2F;
  if (map.empty() || sharesOf(map).moved < leastMoved || !hasSharpPart(map)) return {};
  const Array<float> sharp = smoothedPlanes(sharpEdges(map), 3);
  const Shape& cells = sharp.shape();
  Array<double> part(picture.withChannels(1));
  for (Index y = 0; y < picture.height; ++y) {
    const float* row = sharp.row(std::min(y / map.cell, cells.height - 1));
    for (Index x = 0; x < picture.width; ++x)
      part(x, y) = row[std::min(x / map.cell, cells.width - 1)] > nearSharp ? 1 : 0;
  }
  return part;
}

bool isLikely(const Judgement& judgement) {
  return convinces(judgement) && judgement.chance >= likelyKernel;
}

bool kernelSuffices(const Verdict& verdict) {
  const Candidate& chosen = verdict.chosen();
  if (verdict.finding == Verdict::Finding::given) return false;
  // A straight streak often comes from following a subject, which is then sharp.
  if (is(chosen.psf, motionKind)) return false;
  // Soft corners are a formula fitted to few patches, and ring where it is too wide.
  if (chosen.variation.kind == Variation::Kind::corners) return false;
  if (is(chosen.psf, diskKind) && !hasWidthOf(chosen.psf, verdict.map)) return false;
  return !verdict.map.empty() && !chosen.isLocal() && chosen.judgement.chance >= sureKernel &&
         !isTooIdeal(chosen.psf) && kernelSuits(chosen.psf, chosen.judgement, verdict.map) &&
         !hasSharpPart(verdict.map);
}

bool localCandidateWins(const Verdict& verdict) {
  const auto gain = [](const Candidate& one) {
    return one.isLocal() ? -HUGE_VAL : one.judgement.gain;
  };
  const Candidate& best = *std::ranges::max_element(verdict.candidates, {}, gain);
  // Soft corners have been tested in every corner. They are the lens's, and so are not meant.
  const auto ofLens = [](const Candidate& one) {
    return one.variation.kind == Variation::Kind::corners;
  };
  if (ofLens(best) && convinces(best.judgement)) return false;
  const LocalBlur blur = localBlurIn(verdict.map);
  const bool unwanted =
      blur == LocalBlur::unwanted ||
      (blur == LocalBlur::meant && std::ranges::any_of(verdict.candidates, ofLens));
  return unwanted && !kernelSuits(best.psf, best.judgement, verdict.map);
}

}  // namespace proxlens
