#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/io/image_file.h"

namespace proxlens {

// Throws the InputError that writePsf would for a PSF of this shape; by default a flat one.
void checkPsfOutput(const std::filesystem::path& path, const WriteOptions& options,
                    const Shape& shape = {1});

// Saves kernels so that they read back as a PSF, in any picture format or as .csv or .txt. Integers
// cannot hold values that sum to 1, so there the peak becomes the top of the range. `metadata` is
// that of the blurred picture. Returns warnings.
std::vector<std::string> writePsf(const std::filesystem::path& path, const Array<double>& psf,
                                  const Metadata& metadata, const WriteOptions& options);

}  // namespace proxlens
