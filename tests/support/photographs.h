#pragma once

#include "core/samples/shaken.h"

namespace proxlens::test {

using proxlens::hookedShake;
using proxlens::photographed;

// A square of the sample `camera`, which the networks were not trained on.
Image sharpPhotograph(Index side);

// A photograph with one blur in a rectangle, and another outside it.
Image layeredPhotograph(const Image& scene, const Region& subject, const Array<double>& onSubject,
                        const Array<double>& onRest);

// In decibels, by how much a part of the result is nearer to the truth than the data's is.
double gainIn(const Region& part, const Image& result, const Image& data, const Image& truth);

// With a peak of 255, after the best shift by half pixels, and without a border of 16.
double shiftedPsnr(const Array<double>& image, const Array<double>& truth);

}  // namespace proxlens::test
