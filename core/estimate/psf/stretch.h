#pragma once

#include "core/estimate/psf/star_finder.h"

namespace proxlens {

// A stretch for display flattens the tops of the bright stars. So stars widen step by step with
// their brightness, and only the faint ones show the PSF.

// Whether the stars of a plane do that.
bool starsShowStretch(const Array<double>& data);

// The narrowest third of the stars that are round and clear of the noise, brightest first.
std::vector<Star> faintStars(const Array<double>& grey, const std::vector<Peak>& peaks,
                             double clipped);

// The stretch lifts a star's wings, and the nebula under a faint star adds to them. This keeps each
// channel of a square kernel under a Moffat profile of its own width.
Array<double> withoutFalseWings(Array<double> psf);

}  // namespace proxlens
