#pragma once

#include <array>
#include <optional>

#include "core/image/image.h"

namespace proxlens {

// Files also give the size of a printed dot, 1/2400 inch or more, which says nothing of the optics.
constexpr double widestMicroscopePixel = 10000;

// Remedies for a PSF that was measured on a bead or a star.

// The even level that the first channel rests on, where that is much of its sum.
std::optional<double> offsetOf(const Array<double>& psf);
// Takes that level off each channel, with the noise around it: clipped at zero, that would be a
// halo.
Array<double> withoutOffset(const Array<double>& psf);

// The picture's voxel over the PSF's along each axis, where both are known and they differ.
std::optional<std::array<double, 3>> voxelRatio(const Image& psf, const Metadata& picture);
// On voxels so many times as large, about the same centre.
Array<double> resampled(Array<double> psf, const std::array<double, 3>& ratio);

// A stack of even size often has its centre between the two middle voxels, which would shift the
// result by half of one. This gives how far its core lies from the voxel ⌊size/2⌋ along such axes.
std::optional<std::array<double, 3>> halfVoxelOffset(const Array<double>& psf);
Array<double> recentred(Array<double> psf, const std::array<double, 3>& offset);

Array<double> upsideDown(const Array<double>& psf);

}  // namespace proxlens
