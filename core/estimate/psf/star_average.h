#pragma once

#include "core/estimate/psf/star_finder.h"

namespace proxlens {

// The PSF that these stars share. Each is centred to a fraction of a pixel, freed of its sky and
// scaled to one flux; what only one of them shows, such as a neighbour, is left out.
Array<double> averageStars(const Array<double>& grey, const std::vector<Star>& stars,
                           const Shape& kernel);

}  // namespace proxlens
