#pragma once

#include "core/base/reason.h"
#include "core/estimate/progress.h"
#include "core/estimate/weight/weight_trials.h"

namespace proxlens {

struct NoiseTraits {
  bool heavyTails = false;
  bool lossy = false;
  double greatestExcess = HUGE_VAL;  // Of the variance in the residual over the model's.
  bool inDepth = false;              // The PSF is a stack.
};

struct WeightFound {
  double weight = 0;
  // Cross-validation near that weight, to compare priors by. NaN where it cannot be trusted.
  double crossValidation = NAN;
  Reason reason;
  double usualVariance = 1;  // As in a WeightTrial near that weight.
};

// Finds the weight without a truth, starting from that of `first`. The result is the first weight
// times a power of 2^(1/12), so that scaled data gives the same choice.
WeightFound searchWeight(WeightTrials& trials, const Prior& first, NoiseTraits noise,
                         const Tuning& tuning, const Progress& progress);

}  // namespace proxlens
