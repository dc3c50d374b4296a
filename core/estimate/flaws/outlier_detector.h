#pragma once

#include "core/estimate/flaws/marks.h"

namespace proxlens {

struct OutlierSearch {
  double saturation = HUGE_VAL;
  // Take only pixels that stand out in every direction. A photograph may have thin, sharp lines.
  bool onlyPoints = false;
};

// Hot and dead pixels, bad columns and cosmic rays in one channel: whatever is narrower than any
// picture under this PSF could be. NaN is skipped. Where the picture itself is sharper than the
// PSF, nothing can be told from it, and nothing is returned.
Marks outliersIn(const Array<double>& values, Index channel, const Array<double>& psf,
                 Index psfChannel, const OutlierSearch& search);

}  // namespace proxlens
