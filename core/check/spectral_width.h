#pragma once

#include "core/check/comparison.h"

namespace proxlens {

// How much better the data's power spectrum fits the PSF at half its size than at its own. A PSF
// that is too wide has zeros where the data still has power. It is 0 for a stack, and where the
// picture is too small to tell.
double preferenceForHalfWidth(const Comparison& pictures);

}  // namespace proxlens
