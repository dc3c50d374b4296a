#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/io/image_file.h"
#include "core/model/blur.h"
#include "core/recipe/recipe.h"

namespace proxlens {

// Throws the InputError that writePsf would. A PSF that is not known yet is taken for a flat one.
void checkPsfOutput(const std::filesystem::path& path, const WriteOptions& options,
                    const Blur& psf = {});

// Saves kernels so that they read back as a PSF, in any picture format or as .csv or .txt. Integers
// cannot hold values that sum to 1, so there the peak becomes the top of the range. `metadata` is
// that of the blurred picture. A grid is saved as pages, or as a sheet in a format without them.
// Returns warnings.
std::vector<std::string> writePsf(const std::filesystem::path& path, const Blur& blur,
                                  const Metadata& metadata, const WriteOptions& options);

// What the user should know of a PSF that this resolved recipe gave, once it is a file.
std::vector<std::string> warningsOnSaving(const Blur& blur, const Recipe& recipe);

}  // namespace proxlens
