#pragma once

#include "core/blind/kernel/periodic_plane.h"
#include "core/learned/fusion_network.h"

namespace proxlens {

// Fits a straight streak to each of the few parts of a tile that moved, and returns what undoing
// the nearest one adds to each pixel; empty where none is found. `unexplained` says for each cell
// how likely it is to have moved in a way that no candidate explains, and `movement` is the
// network's.
Array<float> streakChange(const Array<float>& luma, Array<float> unexplained,
                          const Array<float>& movement, const PeriodicPlane& plane);

}  // namespace proxlens
