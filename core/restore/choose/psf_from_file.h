#pragma once

#include "core/restore/choose/evidence.h"

namespace proxlens {

// Reads a PSF or a grid of them, and makes it fit the picture as far as the request allows. What is
// wrong with it goes into `chosen`. Throws InputError.
Blur psfFromFile(const std::string& path, const Evidence& evidence, const Recipe& request,
                 ChosenBlur& chosen);

}  // namespace proxlens
