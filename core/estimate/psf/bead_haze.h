#pragma once

#include "core/estimate/psf/star_finder.h"

namespace proxlens {

// The PSF of widefield beads with its haze, which `core` is too small for. The cone of light is
// measured as far as it stands out, and continued from there. Nothing where the light does not
// stay the same from slice to slice, as in a confocal microscope.
std::optional<Array<double>> beadsWithHaze(const Array<double>& grey, std::vector<Star> beads,
                                           const Shape& core);

}  // namespace proxlens
