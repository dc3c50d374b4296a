#pragma once

#include "core/estimate/psf/psf_estimate.h"

namespace proxlens {

// estimatePsf for `seeing`: a Moffat PSF from the limb of the Moon, the Sun or a planet, or else
// from the power spectrum. Too wide a PSF rings, and too narrow a one only leaves some blur, so it
// errs on the narrow side.
PsfEstimate fitSeeing(const Choice& choice, const Array<double>& data, const Progress& progress);

// A FWHM that the blur of this plane cannot exceed, since the plane shows finer detail than that.
double widestSeeing(const Array<double>& plane);

}  // namespace proxlens
