#pragma once

#include "core/estimate/flaws/marks.h"
#include "core/image/image.h"

namespace proxlens {

// Finds what holds no data: pixels under zero alpha, and regions of one value that touch the frame
// and end in a step, such as the borders that registration leaves. A dark background does not end
// in a step, since blur lets light fade into it. Partly covered pixels along such a border are
// outliers.
FlawMap findMissing(const Image& image);

}  // namespace proxlens
