#pragma once

#include "core/estimate/psf/psf_estimate.h"

namespace proxlens {

// estimatePsf for `stars`: picks the stars or beads to trust, and averages them.
PsfEstimate psfFromStars(const Choice& choice, const Array<double>& data, const Progress& progress,
                         const StarSearch& search);

}  // namespace proxlens
