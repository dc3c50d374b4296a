#pragma once

#include "core/image/image.h"

namespace proxlens {

// A hooked path about 13 pixels long, which no formula describes.
Array<double> hookedShake();

// What a camera stores in 8 bits: the light is blurred, and then gets noise and the tone curve.
// Values above 255 in `scene` are lamps, which are clipped only after the blur.
Image photographed(const Image& scene, const Array<double>& psf);

}  // namespace proxlens
