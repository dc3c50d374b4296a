#pragma once

#include "core/array/array.h"
#include "core/base/reason.h"
#include "core/estimate/noise/noise_spectrum.h"
#include "core/image/light_curve.h"
#include "core/model/model.h"
#include "core/parameters/choice.h"

namespace proxlens {

// What is known of where the data comes from.
struct NoiseContext {
  bool lossy = false;  // From a JPEG or the like.
  // For the noise of a photograph, whose data is given as it was stored: its tone curve, and
  // whether it will be solved in linear light.
  LightCurve curve;
  bool linearLight = false;
  bool raw = false;  // Its values are the demosaiced light of a sensor, with no tone curve.
  NoiseSpectrum spectrum;
  bool mayWhiten = false;  // The method takes the noise `correlated`.
};

// The noise that a choice of noiseCatalogue() stands for, with whatever it leaves on auto, its kind
// included, fitted to the data; toChoice spells it out. All channels of `data` share one model.
// NaN marks a dropped pixel. Scaling the data scales every fitted level alike.
Reasoned<Noise> estimateNoise(const Array<double>& data, const Choice& choice,
                              const NoiseContext& context = {});

}  // namespace proxlens
