#pragma once

#include <string>
#include <vector>

#include "core/image/image_source.h"

namespace proxlens {

struct PreparedPsf {
  Array<double> psf;  // One channel, or one for each of the data's. Each sums to 1.
  std::vector<std::string> warnings;
};

// Makes a PSF read from a file fit to blur `data` with, and says what it changed. Throws InputError
// where it cannot. Without `data` any axes and channels are accepted.
PreparedPsf preparePsf(const Image& file, const ImageHeader* data = nullptr);

}  // namespace proxlens
