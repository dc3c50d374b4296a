#pragma once

namespace proxlens {

// The fitted constants of the automatic weight. scripts/refit fits them again on simulated scenes,
// together with each prior's own WeightHints. Every other constant on the way is derived, or is a
// numerical limit, and its comment says so.
struct Tuning {
  // The first guess takes a usual |∇x| to be this times √(span · deviation of the noise).
  double usualGradient = 1.2;

  // δ is the deviation of the noise over this, kept between two shares of the span,
  double deviationOverDelta = 3;
  double leastDeltaShare = 3e-3;
  double greatestDeltaShare = 0.015;
  // and at most this many deviations, or faint parts would ring.
  double greatestDeltaDeviations = 2;

  // A residual's colour is its variance in the lower frequencies over that in all. It counts as
  // white up to `whiteColour`, and as coloured from `colouredColour`.
  double whiteColour = 1.3;
  double colouredColour = 1.6;
  // Caps the colour: too great a weight colours the residual, which would raise the weight further.
  double greatestColour = 3;
  // The residual's variance counts up to this many times the noise's, for each pixel that the blur
  // mixes. What a sharp picture holds beyond that is texture.
  double excessPerPixel = 3;
  // No model of a microscope's haze is exact, and smoothing does not mend its error. So in a stack
  // the variance counts up to this many times that of most of the residual. It was fitted on stacks
  // with an aberration that their PSF lacked, which scripts/refit does not simulate.
  double excessInDepth = 4;
  // Compression can leave a residual so small that it all passes for detail. Its variance, in units
  // of the noise model's, is then raised to this times its square root.
  double lossyFloor = 0.85;

  // The weight of least error lies this many doublings below the one that cross-validation picks.
  double crossValidationBias = 0.4;
  // Cross-validation is flat towards small weights, so noise can put its minimum far too low. The
  // weight may lie at most this many doublings below the evidence rule's.
  double farthestBelowEvidence = 1.25;
  // Added to |H|² in cross-validation, so that frequencies which the blur erases do not dominate.
  double leastTransfer = 0.02;
};

}  // namespace proxlens
