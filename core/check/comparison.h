#pragma once

#include "core/image/light_curve.h"
#include "core/model/deblurring.h"

namespace proxlens {

// A result beside its data: the mean of the channels over the frame, in the solver's units.
struct Comparison {
  Array<float> data;        // z, with Hx in place of a pixel that was dropped or saturated.
  Array<float> result;      // x, and NaN at such a pixel.
  Array<float> prediction;  // Hx.
  Array<float> once;        // Hz.
  Array<float> twice;       // HHz.
  Blur psf;
  Noise noise;
  double gain = 1;  // A level of light is gain · value + offset.
  double offset = 0;
  LightCurve curve;
};

// It blurs three times. `unknown` is the solver's last iterate, and `picture` what was made of it.
template <class T>
Comparison compare(Deblurring<T>& deblurring, Array<T> unknown, const Array<double>& picture,
                   const LightCurve& curve);

}  // namespace proxlens
