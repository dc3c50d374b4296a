#pragma once

#include "core/array/array.h"

namespace proxlens {

// An upper bound on the deviation of the noise in a crowded field, from the darkest pixels of small
// squares.
double noiseBetweenStars(const Array<double>& values);

}  // namespace proxlens
