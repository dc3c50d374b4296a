#pragma once

#include "core/blind/fusion/fusion.h"

namespace proxlens {

// One scale of `fuse`, in overlapping tiles. `coarser` is the result on half the scale, with its
// change enlarged to the data's size, and may be empty.
Fused fuseTiles(const Array<float>& data, const Array<float>& solved, const Fused& coarser,
                bool corrects, const Progress& progress);

double bytesToFuseTile(const Shape& picture);

}  // namespace proxlens
