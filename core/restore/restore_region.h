#pragma once

#include "core/restore/restore.h"

namespace proxlens {

// The part of `restore` for a recipe with a region. The autos are settled on the region alone. The
// solve takes in the PSF's reach around it, where some of the region's light fell, and the trace is
// that of this wider part. The observer and the result see the whole frame.
Result restoreRegion(const Inputs& inputs, const Recipe& recipe, Observer& observer,
                     const std::stop_token& stop);

}  // namespace proxlens
