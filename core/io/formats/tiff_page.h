#pragma once

#include "core/io/formats/placer.h"
#include "core/io/formats/tiff_file.h"

namespace proxlens {

// What the pages of one stack have in common.
struct TiffPage {
  Index width = 0;
  Index height = 0;
  Index samples = 1;
  int bits = 1;
  int sampleFormat = SAMPLEFORMAT_UINT;
  int photometric = PHOTOMETRIC_MINISBLACK;
  // Colour spaces that only libtiff's own conversion to 8-bit RGB understands.
  bool converted = false;

  SampleCoding coding() const;  // Throws for complex samples.
  Index bytes() const { return (width * samples * bits + 7) / 8 * height; }
  bool operator==(const TiffPage&) const = default;
};

// Of the current directory.
TiffPage describePage(const TiffFile& file);

// Throws where the current directory points beyond the file, or its compression is unknown.
// Returns how many tiles are absent, as a sparse file leaves the empty ones.
Index checkPage(const TiffFile& file, const TiffPage& page, Index fileSize);

// Reads a region of one slice from the current directory, into a buffer for each sample.
// `displacement` moves the strips of an uncompressed page by so many bytes.
void readPage(const TiffFile& file, ByteSource& bytes, const TiffPage& page, const Shape& upright,
              int orientation, const Region& region, std::span<double* const> samples,
              Index displacement);

}  // namespace proxlens
