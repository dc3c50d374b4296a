#pragma once

#include <string_view>

#include "core/image/image_source.h"
#include "core/recipe/recipe.h"

namespace proxlens {

// Upper estimates of the bytes that a restoration takes, beyond the program itself.

// To hold and solve one part of this shape.
double bytesToSolve(const Shape& part, const Shape& psf, const Recipe& recipe);
// To hold the whole picture and its result, and choose and solve.
double bytesToRestore(const ImageHeader& header, const Shape& psf, const Recipe& recipe);

// While a piece is read or measured, each value has a mask and working copies beside it.
constexpr double heldValueBytes = 4 * sizeof(double);
// Fewer pixels tell too little about the noise.
constexpr Index leastSampledPixels = Index{256} * 256;
// The largest piece of a frame that can be examined within a budget, or else the least useful one.
Shape largestPiece(Shape frame, const Shape& psf, const Recipe& recipe, double budget);
// To choose for a picture in such pieces.
double leastBytesToChoose(const ImageHeader& header, const Shape& psf, const Recipe& recipe);

// From "512M", "1.5GB", "2 GiB" or a number of bytes; the prefixes are powers of 1024. Throws
// InputError.
Index parseMemorySize(std::string_view text);

}  // namespace proxlens
