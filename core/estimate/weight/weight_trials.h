#pragma once

#include <array>
#include <stop_token>

#include "core/estimate/noise/noise_spectrum.h"
#include "core/estimate/weight/prior_sample.h"
#include "core/estimate/weight/tuning.h"
#include "core/model/blur.h"

namespace proxlens {

// What one solve says about its prior and weight. Residuals are in standard deviations of the
// noise.
struct WeightTrial {
  double freedom = 0;  // The mean of ∂(Hx)ᵢ/∂zᵢ: the share of the noise that the result follows.
  double penalty = 0;   // ρR(x) for each datum, in the units where the data term is r²/2.
  double variance = 0;  // Of what the model does not explain: mean r² / (1 − freedom).
  // The same in the lower half of the frequencies, over `variance`. It is about 1 for white noise,
  // and more for a JPEG's, for a demosaiced photograph's, or under a PSF that is a little wrong.
  double colour = 1;
  // Generalised cross-validation, with each frequency weighted by a regularised 1/|H|², so that it
  // follows the error in x rather than that in Hx.
  double crossValidation = 0;
  // The variance at middle frequencies that most of the residual has. Noise is everywhere, while
  // the error of a PSF gathers round what is bright.
  double usualVariance = 0;
};

// Solves one sample under prior after prior, each from where the last ended. The degrees of freedom
// come from a twin solve of the data plus a little known noise (Ramani, Blu and Unser, 2008).
class WeightTrials {
 public:
  // Residuals are judged after the noise's spectrum has been divided out.
  WeightTrials(PriorSample sample, Blur blur, const Tuning& tuning, std::stop_token stop,
               const NoiseSpectrum& spectrum = {});

  WeightTrial tryPrior(const Prior& prior);
  // Whether the first trial left pixels that no picture under this blur could explain.
  bool foundMisfits() const { return foundMisfits_; }

 private:
  WeightTrial solve(const Prior& prior, std::array<Array<double>, 2>& predictions);
  bool dropMisfits(const Array<double>& prediction);
  WeightTrial measure(const std::array<Array<double>, 2>& predictions) const;

  PriorSample sample_;
  Blur blur_;
  double leastTransfer_;
  std::stop_token stop_;
  NoiseSpectrum spectrum_;
  Array<double> twin_;
  Array<double> precision_;  // 1 / variance, and 0 for a pixel that says nothing.
  std::array<Array<float>, 2> unknowns_;
  bool foundMisfits_ = false;
};

}  // namespace proxlens
