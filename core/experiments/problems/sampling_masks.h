#pragma once

#include <cstdint>

#include "core/array/array.h"

namespace proxlens {

// Which Fourier coefficients of a size × size image a scan measures: 1 or 0, with the frequency 0
// at index size/2. Each keeps about the share `rate` of them.

// Random points that keep apart, by a distance that grows with the frequency.
Array<double> poissonDiscMask(Index size, double rate, std::uint64_t seed);
// Evenly turned lines through the centre.
Array<double> radialMask(Index size, double rate);

}  // namespace proxlens
