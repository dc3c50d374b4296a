#pragma once

#include "core/io/bytes.h"

namespace proxlens {

bool startsAsRaw(std::string_view start);
// DNG, NEF, ARW, PEF and others are TIFF files with the sensor's values in some directory.
bool isRawInTiff(ByteSource& bytes);
// Throws where a CR2 file has lost its sensor's values. LibRaw would take another of its pictures.
void checkSensorData(ByteSource& bytes);

}  // namespace proxlens
