#pragma once

#include "core/blind/kernel/kernel.h"
#include "core/blind/kernel/periodic_plane.h"

namespace proxlens {

// A disc with the soft rim that a lens and a demosaicer leave.
Kernel softDisc(double radius);

// The filter for what a Wiener filter adds to a picture, for a kernel that is symmetric about its
// middle. It is damped where the transfer function has its zeros. That keeps it short, so a sharp
// neighbour rings for a few pixels only. scripts/training/fusion_examples.py has the same filter.
Array<float> wienerChange(const Kernel& kernel, const PeriodicPlane& plane);

// The plane with this spectrum, through such a filter.
Array<float> filteredBy(const Array<float>& filter, const Spectrum& spectrum,
                        const PeriodicPlane& plane);

}  // namespace proxlens
