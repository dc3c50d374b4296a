#pragma once

#include <optional>

#include "core/estimate/survey/planet.h"

namespace proxlens {

// A Moffat PSF.
struct Seeing {
  double fullWidth = 0;
  double beta = 0;
};

// The seeing that best explains how the limb fades into the sky. The body may darken towards its
// limb in any smooth way, so only the light beyond it counts as blur. Nothing where too little of
// the limb lies clear of the frame and of missing pixels.
std::optional<Seeing> fitLimb(const Array<double>& plane, const Planet& planet);

}  // namespace proxlens
