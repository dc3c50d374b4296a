#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/image/image.h"

namespace proxlens {

// Files also give the size of a printed dot, 1/2400 inch or more, which says nothing of the optics.
constexpr double widestMicroscopePixel = 10000;

struct ScaleDifference {
  std::array<double, 3> ratio{};  // The picture's voxel over the PSF's, along each axis.
  std::string text;
  // Beyond a factor of 16, one of the two sizes is in another unit or is a placeholder.
  bool credible = true;
};

// From the voxel sizes of both files, from the scales on the sky in both FITS headers, or from the
// oversampling that the PSF's header states. Nothing where those agree or are not given.
std::optional<ScaleDifference> scaleDifference(const Image& psf, const Metadata& picture);

}  // namespace proxlens
