#pragma once

#include "core/check/comparison.h"

namespace proxlens {

// Whether the light is still there, and where it was.
struct Photometry {
  double dataFlux = 0;  // Of the magnitudes.
  double fluxChange = 0;
  double shift = 0;   // Of the sources' centroids, in pixels.
  Index sources = 0;  // Peaks of the data that stand clear of the noise.
  Index lost = 0;     // Those that the result, blurred again, has less than half of.

  void add(const Photometry& other);
};

Photometry photometryOf(const Comparison& pictures);

}  // namespace proxlens
