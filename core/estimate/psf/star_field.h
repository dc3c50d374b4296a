#pragma once

#include <optional>

#include "core/base/reason.h"
#include "core/estimate/progress.h"
#include "core/estimate/psf/star_finder.h"
#include "core/model/blur.h"
#include "core/parameters/choice.h"

namespace proxlens {

struct FieldRequest {
  bool crowded = false;
  bool coloursApart = false;
  std::optional<Shape> grid;          // Otherwise as fine as the fit needs.
  std::optional<double> highestPeak;  // As in PsfEstimate.
};

struct StarField {
  Blur blur;  // Empty where the stars show no change across the frame.
  std::vector<Position> stars;
  Reason reason;
};

// A PSF that changes smoothly across the frame, from its stars or beads. It changes only in ways
// that help to predict each star from the others.
StarField fitStarField(const Choice& choice, const Array<double>& data, const FieldRequest& request,
                       const Progress& progress);

}  // namespace proxlens
