#pragma once

#include "core/array/array.h"

namespace proxlens {

// How many blocks of this many pixels cover a length.
inline Index cells(Index length, Index bin) {
  return (length + bin - 1) / bin;
}

// Means over bin × bin blocks of a region. Only two rows of each block are read, which is enough
// for a blurred picture.
template <class T>
Array<double> binned(const Array<T>& values, const Region& region, Index bin);

// base + correction, the correction being `factor` times coarser and interpolated.
Array<float> corrected(const Array<double>& base, const Array<double>& correction, int factor);

}  // namespace proxlens
