#pragma once

#include "core/estimate/psf/psf_estimate.h"

namespace proxlens {

// estimatePsf for a `disk` or `motion`: fills in what is on auto with the values whose transfer
// function best explains the plane's power spectrum, sampled at about `frequencies` points.
PsfEstimate fitShape(const Choice& choice, const Array<double>& plane, const Progress& progress,
                     Index frequencies = 6000);

}  // namespace proxlens
