#pragma once

#include <array>
#include <stop_token>

#include "core/estimate/prior_sample.h"

namespace proxlens {

// What one solve says about its prior and weight.
struct WeightTrial {
  double misfit = 0;  // The mean of r² / variance: about 1 where only noise is left.
  double freedom = 0;  // The mean of ∂(Hx)ᵢ/∂zᵢ: the share of the noise that the result follows.
  double penalty = 0;  // ρR(x) for each datum, in the units where the data term is misfit / 2.

  // Generalised cross-validation: about the error of predicting a pixel that was left out.
  double crossValidation() const { return misfit / ((1 - freedom) * (1 - freedom)); }
};

// Solves one sample under prior after prior, each from where the last ended. The degrees of freedom
// come from a twin solve of the data plus a little known noise (Ramani, Blu and Unser, 2008).
class WeightTrials {
 public:
  WeightTrials(PriorSample sample, const Array<double>& psf, std::stop_token stop);

  WeightTrial tryPrior(const Prior& prior);
  // The last result.
  const Array<double>& picture() const { return picture_; }

 private:
  PriorSample sample_;
  const Array<double>& psf_;
  std::stop_token stop_;
  Array<double> twin_;
  Array<double> precision_;  // 1 / variance, and 0 for a pixel that says nothing.
  std::array<Array<float>, 2> unknowns_;
  Array<double> picture_;
};

}  // namespace proxlens
