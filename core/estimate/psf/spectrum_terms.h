#pragma once

#include <array>

#include "core/array/array.h"

namespace proxlens {

// Terms of the log power. The scene: a quadratic in log frequency, and four angular harmonics. The
// noise: a constant, and slopes in frequency and its log, since compression damps high frequencies.
constexpr int sceneTerms = 7;
constexpr int allTerms = sceneTerms + 3;

// The loss Σ √(1 + r²) − 1 of r = log power − log(gain · scene + noise), with its Gauss–Newton
// equations in the terms.
struct SpectralLoss {
  double cost = 0;
  std::array<double, allTerms> descent{};
  std::array<std::array<double, allTerms>, allTerms> normal{};  // Below and on the diagonal.
};

// `samples` has a column for each frequency: its basis of each term, and then its log power.
SpectralLoss spectralLoss(const Array<float>& samples, const float* gains, const double* terms);

}  // namespace proxlens
