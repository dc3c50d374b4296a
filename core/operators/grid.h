#pragma once

#include "core/array/shape.h"

namespace proxlens {

// Where the forward differences ∇ are taken. They wrap on a periodic grid and are otherwise 0 at
// the last index. Priors take one norm over all channels of a voxel, so colours (or real and
// imaginary parts) share their edges.
struct Grid {
  Shape shape;
  bool periodic = false;
  double depthScale = 1;  // Multiplies the z difference: xy spacing / z spacing.
};

}  // namespace proxlens
