#pragma once

#include "core/image/light_curve.h"

// The fusion works on tones: values on the sRGB curve with white at 1, as a plane of luma and, for
// a colour picture, red and blue less that.

namespace proxlens {

// One plane of one channel or of three. Missing pixels are filled from their neighbours.
Array<float> tonesOf(const Array<double>& values, const LightCurve& curve);

// Changes the values by so much in tones. It takes none below black or above white that was not.
void addTones(const Array<float>& change, const LightCurve& curve, Array<double>& values);

}  // namespace proxlens
