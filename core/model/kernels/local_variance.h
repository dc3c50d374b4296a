#pragma once

#include "core/array/array.h"
#include "core/base/function_ref.h"

namespace proxlens {

// Calls take(y, variances) for each row of a plane, with the variance of the known values in the
// box that reaches `across` and `down` from each of its pixels. NaN marks an unknown value.
template <class T>
void forLocalVariances(const T* plane, const Shape& shape, Index across, Index down,
                       FunctionRef<void(Index y, const double* variances)> take);

}  // namespace proxlens
