#pragma once

#include "core/estimate/psf/psf_estimate.h"

namespace proxlens {

constexpr Index usualFrequencies = 6000;

// estimatePsf for a `disk` or `motion`: fills in what is on auto with the values whose transfer
// function best explains the plane's power spectrum, sampled at about `frequencies` points.
// Where the spectrum shows no clear zeros, many sizes explain it alike. With `byEdges`, the
// width of the edges then decides.
PsfEstimate fitShape(const Choice& choice, const Array<double>& plane, const Progress& progress,
                     Index frequencies = usualFrequencies, bool byEdges = false);

}  // namespace proxlens
