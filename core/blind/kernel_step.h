#pragma once

#include "core/array/array.h"

namespace proxlens {

// Minimises ½ kᵀAk − bᵀk over k ≥ 0 from `start`, where A convolves with `autocorrelation`, which
// has 2·size − 1 values on each axis, and b is `correlation`.
Array<double> solveForKernel(const Array<double>& autocorrelation, const Array<double>& correlation,
                             Array<double> start);

}  // namespace proxlens
