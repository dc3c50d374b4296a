#pragma once

#include "core/array/array.h"

namespace proxlens {

// Kernels that sum to 1 and are centred at ⌊size/2⌋. Lengths are in pixels, and a size of 0 holds
// nearly all of the light.

// With a positive `sigmaZ` it has a z axis.
Array<double> gaussianPsf(double sigma, Index size = 0, double sigmaZ = 0);
// Each pixel holds the exact area that the disc covers of it.
Array<double> diskPsf(double radius);
// A line one pixel wide, at `degrees` anticlockwise from the x axis with row 0 on top.
Array<double> motionPsf(double length, double degrees);
Array<double> boxPsf(Index size);
Array<double> moffatPsf(double fwhm, double beta, Index size = 0);
// `radius` is that of the first dark ring.
Array<double> airyPsf(double radius, Index size = 0);

// Throws InputError where the shape is absurdly large for a kernel.
void requireKernelSize(const Shape& shape);
// Zeros of this shape, after that check.
Array<double> blankKernel(const Shape& shape);
// Scales each channel to sum to 1. A channel without a positive sum is left alone.
Array<double> normalised(Array<double> kernel);

}  // namespace proxlens
