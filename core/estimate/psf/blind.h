#pragma once

#include "core/estimate/psf/psf_estimate.h"

namespace proxlens {

// estimatePsf for `blind`. The kernel begins as a few pixels on a small copy of the picture, and
// each scale's answer starts the next.
PsfEstimate estimateBlind(const Choice& choice, const Array<double>& data,
                          const Progress& progress);

}  // namespace proxlens
