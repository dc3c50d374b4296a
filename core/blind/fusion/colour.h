#pragma once

#include "core/array/array.h"

namespace proxlens {

// For each of the network's cells, the slopes of the two differences of colour against the luma,
// as the edges nearby have them. A change of the luma times these sharpens the colours with it, and
// raises none of their noise.
Array<float> colourSlopes(const Array<float>& tones);

// For each cell, the most that each difference of colour may change. Where the colour is even there
// is none to sharpen, and a change is the echo of an edge further away.
Array<float> colourBounds(const Array<float>& tones);

}  // namespace proxlens
