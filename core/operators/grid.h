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

  double scale(int axis) const { return axis == 2 ? depthScale : 1; }
  // ‖∇‖² is at most 4 times this.
  double squaredScales() const { return shape.depth > 1 ? 2 + depthScale * depthScale : 2; }
  // The shape of ∇x: every channel's difference along x, then along y, then along z in a stack.
  Shape fieldShape() const { return shape.withChannels(shape.channels * shape.axes()); }
};

}  // namespace proxlens
