#pragma once

#include "core/image/image.h"

namespace proxlens::test {

// A hooked path about 13 pixels long, which no formula describes.
Array<double> hookedShake();

// A square of the sample `camera`, which the networks were not trained on.
Image sharpPhotograph(Index side);

// What a camera stores in 8 bits: the light is blurred, and then gets noise and the tone curve.
// Values above 255 in `scene` are lamps, which are clipped only after the blur.
Image photographed(const Image& scene, const Array<double>& psf);

// Such a photograph with one blur in a rectangle, and another outside it.
Image layeredPhotograph(const Image& scene, const Region& subject, const Array<double>& onSubject,
                        const Array<double>& onRest);

// In decibels, by how much a part of the result is nearer to the truth than the data's is.
double gainIn(const Region& part, const Image& result, const Image& data, const Image& truth);

// With a peak of 255, after the best shift by half pixels, and without a border of 16.
double shiftedPsnr(const Array<double>& image, const Array<double>& truth);

}  // namespace proxlens::test
