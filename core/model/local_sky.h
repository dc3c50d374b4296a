#pragma once

#include "core/array/array.h"

namespace proxlens {

// A smooth level that runs just under the data of each plane, passing beneath whatever is about as
// small as the PSF. It is never below `least`. NaN in the data is skipped.
Array<double> localSky(const Array<double>& data, const Array<double>& psf, double least);

// A prior removes some of every star's flux. This scales the picture's light above `sky`, smoothly,
// so that each neighbourhood regains the flux left in the residual, data − prediction. NaN is
// skipped.
void restoreFlux(Array<double>& picture, const Array<double>& sky, const Array<double>& residual,
                 const Array<double>& psf);

}  // namespace proxlens
