#pragma once

#include "core/operators/convolution.h"

namespace proxlens {

// Of a transform there and back, in about nanoseconds for each value.
double transformCost(Index length, bool real);

// The length from `least` up whose transform costs least.
Index quickestLength(Index least, bool real);

// How many outputs along `axis` one transform of this length gives: all of them where the window
// repeats with that period, and otherwise those that the wrap does not reach.
Index outputsPerTile(const Pass& pass, int axis, Index taps, Index length);

// The transform lengths that make the two passes cheapest. They depend on the sizes alone.
Shape chooseTile(const Shape& psf, const std::array<Pass, 2>& passes);

}  // namespace proxlens
