#pragma once

#include "core/image/image.h"

namespace proxlens {

// Sharp, noiseless pictures with whole-number values, the same on every call.

// Test cards, in 8 bits.
Image makePhantom();
Image makeText();
Image makeResolutionChart();

// Scenes in photons. Their type is floating, so that views and PSNR follow their own range.
Image makeStarField();
Image makeCells();
Image makeStack();

// The modified Shepp–Logan head at any size, with values from 0 to 1.
Array<double> sheppLogan(Index size);

}  // namespace proxlens
