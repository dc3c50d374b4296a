#pragma once

#include "core/restore/resolve.h"
#include "core/workflow/tiles/tile_inputs.h"

namespace proxlens {

// `resolve` for a picture too large to hold, within a budget of bytes. The noise is measured on
// patches from all over it, and the weight is tried on the very crops that the whole would give,
// so both come out nearly as without tiles. A PSF is estimated on the busiest region that fits.
// `known` has the PSF unless that is to be estimated; `psfShape` is then a guess.
Resolved resolveInPieces(TileInputs& inputs, Resolved known, const Shape& psfShape, double budget,
                         Observer& observer, const std::stop_token& stop);

double leastBytesToResolve(const ImageHeader& header, const Shape& psf, const Recipe& recipe);

}  // namespace proxlens
