#pragma once

#include <cstdint>
#include <initializer_list>

namespace proxlens {

// What the terms of a model offer, and so what a method can require of them.
enum class Capability {
  // Of a prior. The first four follow from its form.
  smoothPrior,      // It has a gradient, and is part of f.
  addsNoCurvature,  // It is part of g, or there is none, so ‖H‖² bounds the curvature of f.
  rounds,           // It changes from round to round, so there is no single objective.
  noPrior,
  anyMetric,       // Its proximal step works in any diagonal metric.
  fixedSum,        // Its step can keep the sum that the constraint `flux` fixes.
  totalVariation,  // It is Σ|∇x|.
  gradientNorm,    // It is Σ √(|∇x|² + δ²), where δ may be 0.
  quadratic,       // It is ½‖Lx‖², with L a derivative.
  absoluteSum,     // It is ‖x‖₁.

  // Of a noise model.
  leastSquares,  // The data term is ½‖Hx + b − z‖².
  photonCounts,  // The data term is the Kullback–Leibler divergence of the counts.
  convex,
  heavyTails,  // The noise has no variance.
  correlated,  // It allows for noise that neighbours share.
  roughPsf,    // It is meant for a photograph whose PSF is only roughly known.

  // Of a constraint.
  separable,    // It bounds each pixel alone.
  nonnegative,  // It keeps every pixel at or above zero.
  onlyNonnegative,
  unconstrained,

  periodicBoundary,
  blur,                 // H has a PSF, or one for each place.
  uniformBlur,          // One Fourier transform makes H diagonal.
  nonnegativeOperator,  // H has no negative entry.
};

class Capabilities {
 public:
  constexpr Capabilities(std::initializer_list<Capability> list = {}) {
    for (const Capability capability : list) add(capability);
  }

  constexpr void add(Capability capability) { bits_ |= bitOf(capability); }
  constexpr void add(Capabilities more) { bits_ |= more.bits_; }
  constexpr void remove(Capabilities some) { bits_ &= ~some.bits_; }
  constexpr bool has(Capability capability) const { return (bits_ & bitOf(capability)) != 0; }
  constexpr bool hasAnyOf(Capabilities others) const { return (bits_ & others.bits_) != 0; }

 private:
  static constexpr std::uint64_t bitOf(Capability capability) {
    return std::uint64_t{1} << static_cast<int>(capability);
  }

  std::uint64_t bits_ = 0;
};

}  // namespace proxlens
