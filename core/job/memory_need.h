#pragma once

#include <string_view>

#include "core/image/image_source.h"
#include "core/job/recipe.h"

namespace proxlens {

// Upper estimates of the bytes that a restoration takes, beyond the program itself.

// To hold and solve one part of this shape.
double bytesToSolve(const Shape& part, const Shape& psf, const Recipe& recipe);
// To hold one time point of this shape and settle what the recipe leaves open.
double bytesToResolve(const Shape& sample, bool colour, const Shape& psf, const Recipe& recipe);
// To hold the whole picture and its result, and do both.
double bytesToRestore(const ImageHeader& header, const Shape& psf, const Recipe& recipe);

// Whether a channel's PSF is to be estimated from the picture.
bool estimatesPsf(const Recipe& recipe);

// From "512M", "1.5GB", "2 GiB" or a number of bytes; the prefixes are powers of 1024. Throws
// InputError.
Index parseMemorySize(std::string_view text);

}  // namespace proxlens
