#pragma once

#include <cmath>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

// A stride that visits about a hundred thousand of so many values. It is odd, so that it does not
// keep to a few columns of a picture whose width is a power of two.
inline Index sparseStride(Index values) {
  return (values / 100000) | 1;
}

// Those of every stride-th value that are finite.
template <class T>
std::vector<double> finiteValues(const Array<T>& values, Index stride = 1) {
  std::vector<double> finite;
  for (Index i = 0; i < values.size(); i += stride) {
    if (std::isfinite(values[i])) finite.push_back(values[i]);
  }
  return finite;
}

// Windows of one size, which fits the shape, spread evenly from edge to edge with x running
// fastest. Neighbours begin at most 1/overlap of a window apart.
std::vector<Region> windowsOver(const Shape& shape, const Shape& size, Index overlap = 1);

}  // namespace proxlens
