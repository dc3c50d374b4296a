#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/reason.h"
#include "core/estimate/progress.h"
#include "core/parameters/choice.h"

namespace proxlens {

// The picture has no star or bead that could serve as its PSF.
class NoStars : public InputError {
 public:
  using InputError::InputError;
};

struct StarSearch {
  bool crowded = false;
  bool binsFaintStars = true;  // Otherwise pixels are binned only where no star is found without.
};

struct PsfEstimate {
  Array<double> psf;  // One channel that sums to 1.
  // With the fitted values spelt out. A `disk`, `motion` or `seeing` is then a formula that gives
  // `psf`; `stars` gives it again on the same data.
  Choice choice;
  std::vector<std::string> warnings;
  std::vector<std::array<double, 3>> stars;  // The x, y and z of those that were averaged.
  Reason reason;                             // For the fitted values.
  Array<double> colours;                     // From stars in three channels: a kernel for each.
  // Where a stretch has widened the bright stars, only those up to this Peak::height were taken.
  std::optional<double> highestPeak;
  // Of a disc or a streak whose size was fitted: that over the greatest that the picture can show.
  double shareOfGreatest = 0;
};

// For `stars`, or a `disk`, `motion` or `seeing` to be fitted. All channels of `data` share the
// PSF. NaN marks a dropped pixel. Throws InputError where the picture cannot give one, or NoStars.
PsfEstimate estimatePsf(const Choice& choice, const Array<double>& data,
                        const Progress& progress = {}, const StarSearch& search = {});

}  // namespace proxlens
