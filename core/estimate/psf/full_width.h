#pragma once

#include <array>

#include "core/array/array.h"

namespace proxlens {

// The full width at half maximum, in pixels, of the peak nearest this place: the geometric mean of
// those along x and y, above the sky around it. NaN where it is too faint to tell.
double fullWidthAt(const Array<double>& values, const std::array<double, 3>& place, Index channel);

// The same for one channel of a PSF, above zero.
double fullWidthOf(const Array<double>& psf, Index channel = 0);

}  // namespace proxlens
