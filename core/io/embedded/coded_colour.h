#pragma once

#include "core/image/image_source.h"
#include "core/io/embedded/colour_profile.h"

// Colours that a file describes by the code points of ITU-T H.273, as HEIC, AVIF, JPEG XL and PNG's
// cICP do.

namespace proxlens {

enum class Transfer { gamma22 = 4, gamma28 = 5, linear = 8, srgb = 13, pq = 16, hlg = 18 };

// Those of sRGB for a code that is unspecified or unknown.
Primaries primariesOfCode(int code);

// The level, from 0 to 1, of a value in video's range, where black is 16 and white 235 in 8 bits.
double fromLimitedRange(double value, int bits);

// Gives the header the profile for these colours, or none where they are sRGB's. A high dynamic
// range is pressed into what an ordinary screen shows, with a warning. Other transfers, such as
// BT.709's, are shown as sRGB's.
void describeCodedColour(ImageHeader& header, const Primaries& primaries, Transfer transfer);

}  // namespace proxlens
