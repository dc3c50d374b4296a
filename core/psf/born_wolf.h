#pragma once

#include "core/array/array.h"

namespace proxlens {

// Lengths are in nanometres.
struct Microscope {
  double aperture = 0;  // NA.
  double wavelength = 0;
  double index = 0;  // Of the immersion medium.
  double pixel = 0;
  double sliceSpacing = 0;
};

// A kernel that holds the cone of light near focus, and no more than the image can feel. An image
// of no width sets no limit.
Shape bornWolfShape(const Microscope& microscope, const Shape& image);

// The scalar diffraction pattern of a round aperture (Born and Wolf, section 8.8),
//   h(r, z) = |∫₀¹ J₀(k NA r ρ) exp(−i k NA² z ρ² / 2n) ρ dρ|²,  k = 2π/λ,
// integrated over each pixel.
Array<double> bornWolfPsf(const Microscope& microscope, const Shape& shape);

}  // namespace proxlens
