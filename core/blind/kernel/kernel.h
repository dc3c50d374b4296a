#pragma once

#include <complex>
#include <optional>

#include "core/array/array.h"

namespace proxlens {

// A square of odd side, not negative and summing to 1, with its origin in the middle.
using Kernel = Array<float>;
// x + iy, in pixels.
using Place = std::complex<double>;

inline Index sideOf(const Kernel& kernel) {
  return kernel.shape().width;
}

// The greatest side that a kernel may have, in the picture's own pixels.
struct SizeLimit {
  std::optional<double> side;

  // The greatest odd side within it, on a picture that is `scale` times as large. It is at least 3.
  Index on(double scale) const {
    return (std::max<Index>(static_cast<Index>(side.value_or(1e9) * scale), 3) - 1) | 1;
  }
};

Kernel pointKernel();
// A PSF of any shape, centred at ⌊size/2⌋.
Kernel kernelFrom(const Array<double>& psf);

// In a square of another side, about the same origin.
Kernel framed(const Kernel& kernel, Index side);
// In the least square that holds it, moved by whole pixels to fit.
Kernel trimmed(const Kernel& kernel);
// In the least square that holds it with its centre of mass within half a pixel of the origin, so
// that a restoration stays where the picture was.
Kernel centredOnMass(const Kernel& kernel);
// In a square of at most this odd side: the one that keeps most of the light, and moves it least.
Kernel confined(const Kernel& kernel, Index side);
// The same blur on a picture that is `zoom` times as large.
Kernel zoomed(const Kernel& kernel, double zoom);

// Zeroes the pixels whose 3 × 3 sum is under `faintest` times the greatest such sum, and the
// connected components that hold less than the share `smallestIsland` of the light.
Kernel cleaned(const Kernel& kernel, double faintest, double smallestIsland);

// The greatest normalised correlation over all shifts, after a little smoothing: 1 where alike.
double likeness(const Kernel& first, const Kernel& second);

// How far the light spreads: the standard deviations along its longest and its shortest axis.
struct Spread {
  double longest = 0;
  double shortest = 0;
  double degrees = 0;  // Of the longest, anticlockwise from the x axis with row 0 on top.
};
Spread spreadOf(const Kernel& kernel);

}  // namespace proxlens
