#pragma once

#include "core/array/array.h"
#include "core/parameters/choice.h"
#include "core/terms/model.h"

namespace proxlens {

// The noise that a choice of noiseCatalogue() stands for, with whatever it leaves on auto, its kind
// included, fitted to the data; toChoice spells it out. All channels of `data` share one model.
// NaN marks a dropped pixel, and `lossy` says that the data comes from a JPEG or the like.
// Scaling the data scales every fitted level alike.
Noise estimateNoise(const Array<double>& data, const Choice& choice, bool lossy = false);

}  // namespace proxlens
