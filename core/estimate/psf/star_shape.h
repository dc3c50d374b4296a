#pragma once

#include "core/estimate/psf/star_finder.h"

namespace proxlens {

// What tells a star from other spots of light, in a plane. Shares are of its peak above the ground.
struct StarShape {
  double peak = 0;
  double roughness = 0;  // How uneven the ground is beyond its noise, as a share.
  // From the second moments: 0 for a round spot, and near 1 for a line.
  double stretch = 0;   // Along x rather than y.
  double shear = 0;     // Along the diagonal.
  double kurtosis = 0;  // Of the radius: 2 for a Gaussian, and less for a flat top.
  double wings = 0;     // The share at 3 σ, where a Gaussian has 0.01.
  double error = 0;     // Of the last four, from the noise.

  double elongation() const;
  // A knot of a nebula or of the Sun is one among many ups and downs.
  bool standsAlone() const;
  // Neither flat on top, as a planet is, nor drawn out or in a wide glow, as a galaxy is.
  bool hasStarProfile() const;
  // The same beyond doubt, for a spot among galaxies.
  bool isSurelyStar() const;
};

StarShape shapeOf(const Array<double>& grey, const Star& star);

}  // namespace proxlens
