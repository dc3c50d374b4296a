#pragma once

#include "core/io/formats/tiff_file.h"

namespace proxlens {

// Gives Metadata::exif to the first directory of a classic TIFF file that has only its header so
// far.
void setExifTags(const TiffFile& file, ByteSink& sink, const std::string& exif);

}  // namespace proxlens
