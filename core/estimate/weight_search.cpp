#include "core/estimate/weight_search.h"

#include <map>
#include <optional>

namespace proxlens {
namespace {

// A step doubles the weight.
constexpr int farthestStep = 12;
// Up to the first colour the residual counts as white, and from the second as coloured.
constexpr double white = 1.3;
constexpr double coloured = 1.6;
// A weight that is too great colours the residual itself, which must not raise it further.
constexpr double greatestColour = 3;
// The least error of the picture lies this many steps below that of cross-validation, on average.
constexpr double crossValidationBias = 0.4;
// Cross-validation is flat towards small weights, where the solves also fall short and hide some
// freedom, so chance can put its least far too low. The evidence rule is never that far out.
constexpr double farthestBelowEvidence = 1.25;

// A prior of degree q explains the data best where q · penalty = freedom · variance (MacKay's
// evidence rule, Neural Computation 4, 1992). This is 1/q, raised for the priors that are not
// quadratic to what restores best. The sparse priors count the picture's mean, so they have none.
std::optional<double> penaltyPerFreedom(PriorKind kind) {
  if (kind == PriorKind::hs) return 1.7;
  if (kind == PriorKind::hessian) return 1.1;
  if (kind == PriorKind::tikhonov) return 0.6;
  return std::nullopt;
}

// The variance of the noise in the frequencies that the result follows.
double followedVariance(const WeightTrial& trial, NoiseTraits noise) {
  // Cauchy noise has no variance, and its data term is half of its log-likelihood.
  if (noise.heavyTails) return 0.5;
  const double variance =
      std::min(trial.variance * std::min(trial.colour, greatestColour), noise.greatestExcess);
  // Compression can leave so little that a fit takes it all for detail. The noise model, whose
  // variance is 1 here, knows of that error, so the two are met half way.
  return noise.lossy ? std::max(variance, 0.85 * std::sqrt(variance)) : variance;
}

class Ladder {
 public:
  Ladder(WeightTrials& trials, const Prior& first, const Progress& progress)
      : trials_(trials), first_(first), progress_(progress) {}

  const WeightTrial& at(int step) {
    if (!tried_.contains(step)) {
      Prior prior = first_;
      prior.weight = std::ldexp(prior.weight, step);
      tried_[step] = trials_.tryPrior(prior);
      progress_.report(1 - std::pow(0.7, static_cast<double>(tried_.size())));
    }
    return tried_[step];
  }

  // Where the evidence rule holds. It stands where cross-validation would mistake coloured noise
  // for detail.
  double evidence(double share, NoiseTraits noise) {
    const auto excess = [&](int step) {
      const WeightTrial& trial = at(step);
      const double variance = followedVariance(trial, noise);
      return std::log2(trial.penalty / (share * std::max(trial.freedom, 1e-6) * variance));
    };
    int below = -farthestStep - 1, above = farthestStep + 1;
    for (int step = 0; above - below > 1;) {
      const double found = excess(step);
      if (!std::isfinite(found) || progress_.stop.stop_requested()) return step;
      (found > 0 ? above : below) = step;
      // The excess grows by about 1 with each step.
      const int jump = static_cast<int>(std::ceil(std::min(std::abs(found) / 1.2, 3.0)));
      step = std::min(std::max(found > 0 ? step - jump : step + jump, below + 1), above - 1);
    }
    if (below < -farthestStep) return above;
    if (above > farthestStep) return below;
    return below + excess(below) / (excess(below) - excess(above));
  }

  // Walks downhill in cross-validation, and puts a parabola through the least and its neighbours.
  std::pair<double, double> leastCrossValidation(int start, int reach) {
    const auto score = [&](int step) { return at(step).crossValidation; };
    int best = start;
    for (const int direction : {-1, 1}) {
      while (!progress_.stop.stop_requested() && score(best + direction) < score(best)) {
        best += direction;
        if (std::abs(best - start) == reach) return {best, score(best)};
      }
      if (best != start) break;
    }
    const double slope = (score(best + 1) - score(best - 1)) / 2;
    const double bend = score(best + 1) - 2 * score(best) + score(best - 1);
    if (!(bend > 0)) return {best, score(best)};
    const double offset = std::clamp(-slope / bend, -1.0, 1.0);
    return {best + offset, score(best) + slope * offset / 2};
  }

 private:
  WeightTrials& trials_;
  Prior first_;
  const Progress& progress_;
  std::map<int, WeightTrial> tried_;
};

}  // namespace

WeightFound searchWeight(WeightTrials& trials, const Prior& first, NoiseTraits noise,
                         const Progress& progress) {
  Ladder ladder(trials, first, progress);
  const std::optional<double> share = penaltyPerFreedom(first.kind);
  double step = share ? ladder.evidence(*share, noise) : 0;
  const int below = static_cast<int>(std::floor(step));
  const double colour = noise.lossy ? coloured : ladder.at(below).colour;

  WeightFound found;
  if (!noise.heavyTails && colour < (share ? coloured : HUGE_VAL) &&
      !progress.stop.stop_requested()) {
    // Without the evidence rule the start is only a guess, which coloured noise leaves a step.
    const int reach = share ? 4 : colour < coloured ? 8 : 1;
    const auto [least, score] = ladder.leastCrossValidation(below, reach);
    const double doubt = share ? std::max(0.0, (colour - white) / (coloured - white)) : 0;
    const double lowest = share ? step - farthestBelowEvidence : -HUGE_VAL;
    step = std::lerp(std::max(least - crossValidationBias, lowest), step, doubt);
    found.crossValidation = score;
  }
  found.weight = first.weight * std::exp2(std::round(12 * step) / 12);
  return found;
}

}  // namespace proxlens
