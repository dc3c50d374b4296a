#pragma once

#include "core/restore/plan.h"
#include "core/restore/report.h"

namespace proxlens {

// Settles a binning that is left open, where blocks lose nothing: in a large photograph whose blur
// the search found, on a smaller copy, to be wide. The plan's terms and its fusion are settled.
void chooseBinning(Plan& plan, const Recipe& request, const Shape& picture, Report& report);

// Throws InputError where the blocks would be too few.
void requireBinnable(const Shape& picture, const Recipe& request);

}  // namespace proxlens
