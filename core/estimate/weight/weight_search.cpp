#include "core/estimate/weight/weight_search.h"

#include <fmt/format.h>

#include <map>
#include <optional>

#include "core/model/priors/prior_kind.h"

namespace proxlens {
namespace {

// A numerical limit. Each step doubles the weight.
constexpr int farthestStep = 12;

// The variance of the noise in the frequencies that the result follows.
double followedVariance(const WeightTrial& trial, NoiseTraits noise, const Tuning& tuning) {
  // Cauchy noise has no variance, and its data term is half of its log-likelihood.
  if (noise.heavyTails) return 0.5;
  const double most = noise.inDepth
                          ? std::min(noise.greatestExcess,
                                     tuning.excessInDepth * std::max(trial.usualVariance, 1.0))
                          : noise.greatestExcess;
  const double variance =
      std::min(trial.variance * std::min(trial.colour, tuning.greatestColour), most);
  return noise.lossy ? std::max(variance, tuning.lossyFloor * std::sqrt(variance)) : variance;
}

// The trials at the first weight times each power of 2, made when first asked for.
class WeightGrid {
 public:
  WeightGrid(WeightTrials& trials, const Prior& first, const Progress& progress)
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

  // Where the evidence rule holds. It is used alone where cross-validation would mistake coloured
  // noise for detail.
  double evidence(double share, NoiseTraits noise, const Tuning& tuning) {
    const auto excess = [&](int step) {
      const WeightTrial& trial = at(step);
      const double variance = followedVariance(trial, noise, tuning);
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
    const double curvature = score(best + 1) - 2 * score(best) + score(best - 1);
    if (!(curvature > 0)) return {best, score(best)};
    const double offset = std::clamp(-slope / curvature, -1.0, 1.0);
    return {best + offset, score(best) + slope * offset / 2};
  }

 private:
  WeightTrials& trials_;
  Prior first_;
  const Progress& progress_;
  std::map<int, WeightTrial> tried_;
};

Reason reasonFor(NoiseTraits noise, bool validated, bool evidenced, double colour,
                 double evidenceShare) {
  if (validated && evidenceShare == 0) {
    return {"cross-validation",
            "Of the weights tried on a sample of the picture, this one predicts the data best "
            "(generalised cross-validation)."};
  }
  if (validated) {
    return {"cross-validation-and-evidence",
            fmt::format("The residual is not quite white (colour {:.2f}), so this lies between the "
                        "weights of cross-validation and of the evidence rule.",
                        colour)};
  }
  if (!evidenced) {
    return {"first-guess",
            "Neither rule holds for this prior and this noise, so the weight follows from the "
            "level of the noise alone."};
  }
  const std::string cause = noise.heavyTails ? "The noise has heavy tails"
                            : noise.lossy
                                ? "The file was compressed with loss"
                                : fmt::format("The residual is coloured (colour {:.2f})", colour);
  return {"evidence", cause +
                          ", which misleads cross-validation. So this is the weight under which "
                          "the data is most likely (the evidence rule)."};
}

}  // namespace

WeightFound searchWeight(WeightTrials& trials, const Prior& first, NoiseTraits noise,
                         const Tuning& tuning, const Progress& progress) {
  WeightGrid grid(trials, first, progress);
  const std::optional<double> share = first.kind->hints.penaltyPerFreedom;
  double step = share ? grid.evidence(*share, noise, tuning) : 0;
  const int below = static_cast<int>(std::floor(step));
  const double white = tuning.whiteColour;
  const double coloured = tuning.colouredColour;
  const double colour = noise.lossy ? coloured : grid.at(below).colour;
  const double evidenceShare = share ? std::max(0.0, (colour - white) / (coloured - white)) : 0;
  const bool validates = !noise.heavyTails && colour < (share ? coloured : HUGE_VAL) &&
                         !progress.stop.stop_requested();
  WeightFound found{.reason =
                        reasonFor(noise, validates, share.has_value(), colour, evidenceShare)};
  found.usualVariance = grid.at(below).usualVariance;
  if (validates) {
    // Without the evidence rule the start is only a guess, so the search goes further, unless the
    // noise is coloured.
    const int reach = share ? 4 : colour < coloured ? 8 : 1;
    const auto [least, score] = grid.leastCrossValidation(below, reach);
    const double lowest = share ? step - tuning.farthestBelowEvidence : -HUGE_VAL;
    step = std::lerp(std::max(least - tuning.crossValidationBias, lowest), step, evidenceShare);
    found.crossValidation = score;
  }
  found.weight = first.weight * std::exp2(std::round(12 * step) / 12);
  return found;
}

}  // namespace proxlens
