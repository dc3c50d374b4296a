#pragma once

#include <vector>

#include "core/estimate/noise/noise_blocks.h"

namespace proxlens {

// The variance of the noise at one level of brightness.
struct NoisePoint {
  double mean = 0;
  double variance = 0;
  double error = 0;  // Standard error of the variance, as a fraction of it.
};
using NoiseCurve = std::vector<NoisePoint>;

// Groups the blocks by brightness and measures the plainest of each group. Darkest first.
NoiseCurve noiseCurve(std::vector<NoiseBlock> blocks, double freedom);

// variance = slope · mean + intercept.
struct NoiseLine {
  double slope = 0;
  double intercept = 0;

  double at(double mean) const { return slope * mean + intercept; }
};

// How badly the line explains the curve: about χ², but a wild point counts for little.
double misfit(const NoiseCurve& curve, const NoiseLine& line);

// The lines of least misfit, for a curve that is not empty.
NoiseLine fitConstant(const NoiseCurve& curve);
NoiseLine fitLine(const NoiseCurve& curve);
NoiseLine fitThrough(const NoiseCurve& curve, double mean, double variance);
NoiseLine fitWithSlope(const NoiseCurve& curve, double slope);

}  // namespace proxlens
