#pragma once

#include "core/estimate/psf/star_finder.h"

namespace proxlens {

// A star of unit flux on no sky.
struct Stamp {
  Array<double> light;
  double noise = 0;  // The scatter of its sky, structure included.
};

// Its flux is taken within two of these σ. Nothing where it has none. Where each slice has a sky of
// its own, the haze of other beads is part of that.
std::optional<Stamp> stampOf(const Array<double>& grey, const Star& star, const Position& sigma,
                             const Shape& kernel, bool skyOfEachSlice = false);

struct MeanStamp {
  Array<double> light;
  Array<double> error;  // 0 where no star has that voxel in the frame.
};
MeanStamp meanOfStamps(const Array<double>& grey, const std::vector<Star>& stars,
                       const Shape& kernel, bool skyOfEachSlice);

// Clipping noisy wings at zero would add a false halo. So a voxel that is lost in the noise takes
// the mean of its ring instead, and the wings end with the first ring that holds no light.
void calmWings(Array<double>& psf, const Array<double>& error);

// The PSF that these stars share. Each is centred to a fraction of a pixel, freed of its sky and
// scaled to one flux; what only one of them shows, such as a neighbour, is left out.
Array<double> averageStars(const Array<double>& grey, const std::vector<Star>& stars,
                           const Shape& kernel);

}  // namespace proxlens
