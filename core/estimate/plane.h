#pragma once

#include "core/array/array.h"

namespace proxlens {

// The mean of the channels, with NaN wherever one of them is not finite.
Array<double> greyOf(const Array<double>& data);

// The level at which highlights are clipped: the greatest value, where several pixels share it
// exactly. Otherwise infinity.
double clippingLevel(const Array<double>& data);

// The window of at most side × side pixels, in any slice, with the most contrast over distances of
// `reach` pixels. Missing pixels count as none.
Region informativeRegion(const Array<double>& grey, Index side, Index reach);

}  // namespace proxlens
