#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/base/reason.h"
#include "core/estimate/progress.h"
#include "core/parameters/choice.h"

namespace proxlens {

struct StarSearch {
  bool crowded = false;
  bool binsFaintStars = true;  // Otherwise pixels are binned only where no star is found without.
};

struct PsfEstimate {
  Array<double> psf;  // One channel that sums to 1.
  // With the fitted values spelt out. A `disk` or `motion` is then a formula that gives `psf`;
  // `stars` gives it again on the same data.
  Choice choice;
  std::vector<std::string> warnings;
  std::vector<std::array<double, 3>> stars;  // The x, y and z of those that were averaged.
  Reason reason;                             // For the fitted values.
  Array<double> colours;                     // From stars in three channels: a kernel for each.
};

// For `stars`, or a `disk` or `motion` to be fitted. All channels of `data` share the PSF. NaN
// marks a dropped pixel. Throws InputError where the picture cannot give one, as when it has no
// stars.
PsfEstimate estimatePsf(const Choice& choice, const Array<double>& data,
                        const Progress& progress = {}, const StarSearch& search = {});

}  // namespace proxlens
