#pragma once

#include "core/blind/fusion/blur_map.h"
#include "core/estimate/progress.h"

// Lets the candidates compete at each place of a photograph, as docs/fusion.md describes.

namespace proxlens {

constexpr Index leastFusedSide = 32;

struct Fused {
  Array<float> change;  // To be added to the data.
  BlurMap map;
  Array<float> solvedShare;  // For each cell of the map.
};

// All pictures are tones. `solved` is what the solver has added to the data, and may be empty.
// Unless it `corrects`, the change is a weighted mean of the candidates' changes. After a stop the
// result is empty.
Fused fuse(const Array<float>& data, const Array<float>& solved, bool corrects,
           const Progress& progress);

// The map alone, from a copy that is reduced to under a million pixels.
BlurMap mapOfBlur(Array<float> tones, const Progress& progress);

// For each cell, the chance that it has sharp edges. A plain place would look sharp under any blur.
Array<float> sharpEdges(const BlurMap& map);

// An upper estimate, with the tones.
double bytesToMapBlur(const Shape& picture);

}  // namespace proxlens
