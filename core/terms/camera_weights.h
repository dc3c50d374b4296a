#pragma once

#include "core/array/array.h"
#include "core/terms/model.h"

namespace proxlens {

// How much each pixel counts under the noise `camera`: w = 1 / (s (1 + (h c / σ s)²)).
//
// s is the deviation of the noise at the pixel's level, in units of σ. c is the deviation of the
// data over the reach of the PSF, and h the distrust: a kernel that is a little wrong mispredicts a
// pixel in proportion to the contrast around it. An inverse variance would have s² in front; one s
// is left out so that the prior, in effect, smooths shadows and highlights alike to the eye.
template <class T>
Array<T> cameraWeights(const Array<T>& data, const Array<double>& psf, const Noise& noise);

}  // namespace proxlens
