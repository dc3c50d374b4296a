#pragma once

#include <cstdint>

#include "core/base/random.h"
#include "core/image/image.h"
#include "core/model/blur.h"
#include "tests/support/frames.h"

namespace proxlens::test {

Array<double> underBlur(const Array<double>& light, const Blur& blur);

// Kernels of this size that sum to 1 and have nothing in common.
Blur randomGrid(const Shape& grid, const Shape& kernel, const Shape& frame, Random& random);

// Gaussians that are round in the middle, and `stretch` times as long along the radius in the
// corners.
Blur drawnOutCorners(const Shape& grid, const Shape& frame, double sigma, double stretch);

// Stars on a loose lattice under that blur, counted on a sky of 100.
struct DrawnOutField {
  DrawnOutField(Index side, double stretch, std::uint64_t seed);

  Image frame;
  std::vector<Spot> stars;
  std::vector<double> fluxes;
};

// An 8-bit photograph by a camera that moved along a hook and rolled through so many degrees.
Image rolledPhotograph(const Image& scene, double degrees);

}  // namespace proxlens::test
