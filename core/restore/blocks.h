#pragma once

#include <cmath>

#include "core/array/array.h"

namespace proxlens {

// A picture on blocks of bin × bin pixels. The last blocks of a row or a column may be smaller.
struct Blocks {
  Index bin = 1;
  Array<double> means;     // Of the pixels that are not NaN, and NaN where there is none.
  Array<float> variances;  // Within each block, over all channels.
};

// Pixels from `clipping` up are left out. A block in which they are half takes their value.
Blocks blocksOf(const Array<double>& values, Index bin, double clipping = HUGE_VAL);

// Makes `picture`, which holds the data, what `restored` is on its blocks. The detail within the
// blocks stays where the restoration changed little beside it, and goes where it changed much, as
// that of a blurred edge must. Where nothing was changed, no bit is.
void addRestoration(Array<double>& picture, Blocks data, const Array<double>& restored);

}  // namespace proxlens
