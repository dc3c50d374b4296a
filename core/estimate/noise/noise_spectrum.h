#pragma once

#include <cmath>

#include "core/array/array.h"

namespace proxlens {

// How the noise departs from white. Demosaicing, resampling, denoising and compression all take it
// out of the finest detail, where it is measured, and leave it where a restoration raises it.
struct NoiseSpectrum {
  // The brightness's variance at low frequencies, over the variance that `sampleNoise` measures.
  double excess = 1;
  double grain = 0;   // As in the noise `correlated`.
  double chroma = 1;  // Likewise.
  // It is white noise that a Gaussian of this deviation has smoothed, and a share that is white.
  double smoothing = 0;
  double whiteShare = 1;

  bool white() const { return excess == 1; }
  // The power at a squared frequency in radians, over that at 0.
  double relativePower(double squared) const {
    return std::lerp(std::exp(-smoothing * smoothing * squared), 1.0, whiteShare);
  }
};

// The plainest blocks hold the blurred scene and the noise. Their spectrum is fitted by the sum of
// the two, so what the PSF would have erased from the scene counts as noise. The noise is white
// unless that fits clearly worse. NaN marks a dropped pixel.
NoiseSpectrum measureNoiseSpectrum(const Array<double>& data, const Array<double>& psf, bool lossy);

}  // namespace proxlens
