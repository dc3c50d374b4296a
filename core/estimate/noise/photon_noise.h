#pragma once

#include <optional>

#include "core/estimate/noise/noise_survey.h"
#include "core/model/model.h"

namespace proxlens {

// Raw counts, perhaps scaled: each step between values is one photon, and the variance agrees.
bool countsSinglePhotons(const NoiseSurvey& survey, double offset);
// The level that those counts begin at: `anchor`, unless the variance points clearly to a pedestal.
double photonOffset(const NoiseSurvey& survey, double anchor);

// The photon model, with or without read noise, for a variance that follows this line.
Noise photonNoise(const NoiseSurvey& survey, const NoiseLine& line);

// What a named photon model fixes.
struct GivenPhotonNoise {
  std::optional<double> gain;
  std::optional<double> offset;
  std::optional<double> read;
};

// The gain, offset and read noise around that.
Noise namedPhotonNoise(const NoiseSurvey& survey, const GivenPhotonNoise& given);

}  // namespace proxlens
