#pragma once

#include "core/io/bytes.h"

namespace proxlens {

bool startsAsRaw(std::string_view start);
// DNG, NEF, ARW, PEF and others are TIFF files with the sensor's values in some directory.
bool isRawInTiff(ByteSource& bytes);

}  // namespace proxlens
