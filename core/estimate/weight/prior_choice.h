#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/reason.h"
#include "core/estimate/noise/noise_spectrum.h"
#include "core/estimate/progress.h"
#include "core/estimate/weight/prior_sample.h"
#include "core/estimate/weight/tuning.h"
#include "core/model/blur.h"
#include "core/model/model.h"

namespace proxlens {

// What is left to choose about a prior.
struct PriorRequest {
  std::vector<const PriorKind*> kinds;  // The candidates; one where the user named it.
  std::optional<double> weight;
  std::optional<double> delta;
  bool discrepancy = false;  // Find the weight by the discrepancy principle.
  double discrepancyTarget = 1;
  bool lossy = false;    // The data comes from a JPEG or the like.
  bool crowded = false;  // It is a field of narrow stars with no plain sky.
  bool trials = true;    // Otherwise the first guess is taken.
  Tuning tuning;
  NoiseSpectrum spectrum;
};

struct PriorChoice {
  Prior prior;
  Reason forKind;  // Where there were several candidates.
  Reason forWeight;
  Reason forDelta;
  std::vector<std::string> warnings;
  bool misfits = false;  // Some pixels could not be fitted under any weight.
};

// Chooses without a truth. The sample's prior supplies the other parameters, such as the order.
// NaN in the data marks dropped pixels.
PriorChoice choosePrior(PriorSample sample, const Blur& whole, const PriorRequest& request,
                        const Progress& progress = {});

// How the data departs from its noise model and its blur.
struct ResidualTraits {
  double coloured = 0;  // From 0 where the residual is white to 1 where it is plainly not.
  bool misfits = false;
};

// From two trials with the usual prior, whatever the sample's own.
ResidualTraits examineResidual(PriorSample sample, const Blur& whole,
                               const Progress& progress = {});

struct Brightness {
  double mean = 0;
  double span = 0;  // Positive once it is measured.
  double contrast = 0;
};
Brightness brightnessOf(const Array<double>& data, const Noise& noise);

// The model's prior, which suits `reference`, for the same scene at another brightness.
Prior followingBrightness(const Model& model, const Brightness& reference, const Brightness& own);

}  // namespace proxlens
