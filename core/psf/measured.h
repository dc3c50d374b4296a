#pragma once

#include <array>
#include <optional>

#include "core/image/image.h"

namespace proxlens {

// Remedies for a PSF that was measured on a bead or a star.

// How far the core of a PSF with no background lies from the voxel ⌊size/2⌋, where that is more
// than about one voxel.
std::optional<std::array<double, 3>> offsetOfLight(const Array<double>& psf);
// The PSF about the point at that offset, as far out as it has any light.
Array<double> cutAbout(Array<double> psf, const std::array<double, 3>& offset);

// On voxels so many times as large, about the same centre.
Array<double> resampled(Array<double> psf, const std::array<double, 3>& ratio);

// A PSF of even size often has its centre between the two middle voxels, which would shift the
// result by half of one. This gives how far its core lies from the voxel ⌊size/2⌋ along such axes.
std::optional<std::array<double, 3>> halfVoxelOffset(const Array<double>& psf);
Array<double> recentred(Array<double> psf, const std::array<double, 3>& offset);

Array<double> upsideDown(const Array<double>& psf);

}  // namespace proxlens
