#pragma once

#include <optional>
#include <string>

#include "core/psf/microscope.h"

namespace proxlens {

// Says where the voxels can hardly belong to these optics, and what the likely cause is. Throws
// InputError where the blur would be wider than the picture.
std::optional<std::string> voxelMisfit(const Microscope& microscope, const Shape& image);

}  // namespace proxlens
