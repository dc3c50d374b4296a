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

// A kernel that holds the cone of light near focus, and as much of the haze as shapeForHaze allows.
Shape microscopeShape(const Microscope& microscope, const Shape& image);

// The scalar diffraction pattern of a round aperture (Born and Wolf, section 8.8),
//   h(r, z) = |∫₀¹ J₀(k NA r ρ) exp(−i k NA² z ρ² / 2n) ρ dρ|²,  k = 2π/λ,
// integrated over each pixel.
Array<double> bornWolfPsf(const Microscope& microscope, const Shape& shape);

// Where the point of light lies.
struct Specimen {
  double index = 0;
  double depth = 0;           // Under the coverslip.
  bool slicesDescend = true;  // Each slice lies deeper than the last.
};

// The same integral with the path difference of Gibson and Lanni (1992), for a coverslip and an
// immersion that are as designed:
//   depth √(n_s² − NA²ρ²) − focus √(n² − NA²ρ²).
// The kernel is centred on its brightest point.
Array<double> gibsonLanniPsf(const Microscope& microscope, const Specimen& specimen,
                             const Shape& shape);

struct Confocal {
  double excitation = 0;  // The laser's wavelength.
  double pinhole = 0;     // Its diameter in Airy units, 1.22 λ/NA of the emitted light.
};

// Light from out of focus is blocked, so the kernel is smaller than a widefield one.
Shape confocalShape(const Microscope& microscope, const Confocal& confocal,
                    const Specimen& specimen, const Shape& image);

// That pattern for the laser, times that of the emitted light summed over the pinhole.
Array<double> confocalPsf(const Microscope& microscope, const Confocal& confocal,
                          const Specimen& specimen, const Shape& shape);

}  // namespace proxlens
