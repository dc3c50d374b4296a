#pragma once

#include <vector>

#include "core/array/array.h"

namespace proxlens {

// A small square of the picture, seen through its orthonormal cosine transform. Blur leaves little
// but noise at the highest frequencies, and white noise there is independent of the lower ones, so
// those can pick the plain blocks without bias (Ponomarenko et al., Proc. SPIE 6748, 2007).
struct NoiseBlock {
  double mean = 0;
  double texture = 0;  // Mean square of the middle frequencies.
  double noise = 0;    // Mean square of the high frequencies.
  double lowest = 0;
  double highest = 0;
  double evenness = 0;  // The share of its pixels that equal their left neighbour.
};

struct NoiseSample {
  std::vector<NoiseBlock> blocks;  // Neither constant nor with a missing pixel.
  std::vector<double> tones;       // The levels of the constant blocks.
  double freedom = 0;              // Independent values that one block adds to a variance.
  // The values are whole multiples of this apart; 0 where they are continuous or too few to tell.
  double step = 0;
};

// Some thousands of blocks, spread evenly over every plane and the same after a flip. Lossy
// compression erases the highest frequencies, so there both bands lie lower.
NoiseSample sampleNoise(const Array<double>& data, bool lossy);

// The variance that JPEG's rounding of the low frequencies adds, found from the lattice that they
// lie on; 0 where there is none. `step` is one grey level.
double compressionVariance(const Array<double>& data, double step);

// a − b − c + d over squares of four pixels, or a − 2b + c along a single line, each divided by the
// length of its stencil. They serve where blocks do not fit.
std::vector<double> fineDifferences(const Array<double>& data);

}  // namespace proxlens
