#pragma once

#include "core/array/array.h"
#include "core/parameters/choice.h"

namespace proxlens {

// A blur far wider than the picture leaves nothing to restore, and its margin makes the solve slow.
// Both throw InputError for one.

void requireRestorableWidth(double width, const Shape& picture);

// Judges the width at half the peak, so that wings, padding and a background do not count.
void requireRestorableWidth(const Array<double>& psf, const Shape& picture);

// Whether it is a disc or a line so large that a real lens or hand, which draws no ideal one,
// departs from it by more than the noise.
bool isTooIdeal(const Choice& psf);

}  // namespace proxlens
