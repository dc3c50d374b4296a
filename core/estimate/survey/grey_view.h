#pragma once

#include "core/base/function_ref.h"
#include "core/image/image_source.h"

namespace proxlens {

// Gives a region of a plane in grey, as the means of whole blocks of bin × bin pixels.
using GreyReader = FunctionRef<Array<double>(const Region& region, Index bin)>;

// The same of a picture's first slice, which is read `mostValues` at a time. Missing pixels are
// skipped, and a block that has no others is NaN.
Array<double> readGrey(ImageSource& picture, const Region& region, Index bin, Index mostValues);

}  // namespace proxlens
