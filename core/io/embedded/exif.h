#pragma once

#include <bit>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/metadata.h"

// EXIF, through Exiv2. Metadata::exif holds what stays true of a restored copy: its orientation is
// upright, and it has no thumbnail and no sizes. Damaged EXIF never keeps a picture from opening.

namespace proxlens {

// From an EXIF block, with or without its "Exif" prefix. Returns whether it has the mark that
// cameras give Adobe RGB in place of a profile (DCF 2.0).
bool readExifBlock(std::string_view block, Metadata& metadata);
// From the whole of a TIFF or a raw file, once its profile or its development is known. That mark
// gives a TIFF file without a profile one.
void readExifOfFile(std::string_view file, Metadata& metadata);

// Metadata::exif without any text that names a folder, and without the position unless it is kept.
std::string disclosedExif(const std::string& exif, bool keepLocation);
bool hasLocation(const std::string& exif);

// One field, as a TIFF directory holds it.
struct ExifField {
  enum class Directory { image, photo, place };

  Directory directory = Directory::image;
  int tag = 0;
  int type = 0;
  std::size_t count = 0;
  std::string bytes;
};

// Those of Metadata::exif, in the machine's byte order and in the order of their tags.
std::vector<ExifField> exifFields(const std::string& exif);

}  // namespace proxlens
