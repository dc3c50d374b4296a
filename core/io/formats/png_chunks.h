#pragma once

#include "core/io/bytes.h"

namespace proxlens {

// A PNG file as far as the start of its pixels, with the EXIF and the text that follow the pixels
// moved before them. libpng reaches those only by decoding every row.
std::string pngWithoutPixels(ByteSource& bytes);

}  // namespace proxlens
