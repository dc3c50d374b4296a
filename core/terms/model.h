#pragma once

#include <cmath>

#include "core/array/shape.h"
#include "core/operators/boundary.h"
#include "core/operators/wavelet.h"

namespace proxlens {

// The objective in numbers, with nothing left on auto. Levels are in the file's units.

enum class NoiseKind { gaussian, poisson, poissonGaussian, cauchy, camera };

struct Noise {
  NoiseKind kind = NoiseKind::gaussian;
  double sigma = 0;  // Gaussian and camera. It does not scale the objective; it guides the weight.
  double gain = 1;   // Poisson models work in counts, (value − offset) / gain.
  double offset = 0;
  double background = 0;  // b in Hx + b. It is not added back to the result.
  double read = 0;        // Standard deviation of the read noise.
  double gamma = 0;       // Cauchy's scale.
  // Camera: the deviation is σ at the level `grey`, and grows as the level to the power `growth`.
  double grey = 0;
  double growth = 0;
  double distrust = 0;  // Camera: the share of the local contrast that the PSF may get wrong.

  bool countsPhotons() const {
    return kind == NoiseKind::poisson || kind == NoiseKind::poissonGaussian;
  }
  // The data term is then a sum of squares, in the file's units.
  bool isLeastSquares() const { return kind == NoiseKind::gaussian || kind == NoiseKind::camera; }
  // Camera: a pixel's deviation over σ. It has a floor, since a sensor has noise in the dark too.
  double relativeDeviation(double mean) const {
    return growth > 0 && grey > 0 ? std::pow(0.05 + 0.95 * std::fmax(mean / grey, 0), growth) : 1;
  }
  // Of a pixel with this mean. Cauchy noise has none, and γ² stands in.
  double variance(double mean) const {
    if (countsPhotons()) return gain * std::fmax(mean - offset, 0) + read * read;
    return isLeastSquares() ? std::pow(sigma * relativeDeviation(mean), 2) : gamma * gamma;
  }
};

enum class PriorKind { none, hs, tv, l1, wavelet, tikhonov, hessian };

struct Prior {
  PriorKind kind = PriorKind::none;
  double weight = 0;  // ρ. Under a Poisson model it multiplies the prior of the counts.
  double delta = 0;   // hs, hessian.
  int order = 1;      // tikhonov: 0 for the identity, 1 for ∇, 2 for the Laplacian.
  WaveletFamily family = WaveletFamily::haar;
  int levels = 3;

  // A smooth prior is part of f; the others are part of g.
  bool smooth() const {
    return kind != PriorKind::tv && kind != PriorKind::l1 && kind != PriorKind::wavelet;
  }
};

// Under `sky` the unknown is the light above the local sky, so solvers see it as nonnegative.
enum class ConstraintKind { nonnegative, none, box, flux, sky };

struct Constraint {
  ConstraintKind kind = ConstraintKind::nonnegative;
  double lower = 0;  // box.
  double upper = HUGE_VAL;
  double total = 0;  // flux: the fixed sum; 0 takes it from the data.
  Region counted;    // flux: where the sum is taken; everywhere if it has no width.

  // The limits on each element.
  double least() const {
    return kind == ConstraintKind::box ? lower : kind == ConstraintKind::none ? -HUGE_VAL : 0;
  }
  double greatest() const { return kind == ConstraintKind::box ? upper : HUGE_VAL; }
};

struct Model {
  Noise noise;
  Prior prior;
  Constraint constraint;
  Boundary boundary = Boundary::open;
  double depthScale = 1;  // xy spacing / z spacing.
  // A pixel at or above this level is saturated: it says only that Hx + b is no lower.
  double saturation = HUGE_VAL;
};

}  // namespace proxlens
