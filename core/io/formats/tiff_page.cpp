#include "core/io/formats/tiff_page.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"

namespace proxlens {
namespace {

using Planes = std::span<double* const>;

// The most that is decoded in one piece: a tile, or a page that libtiff converts.
constexpr Index pieceLimit = Index{1} << 30;

// Left uninitialised, so that a falsely large size in the header commits no memory.
std::unique_ptr<unsigned char[]> pieceBuffer(const TiffFile& file, Index size) {
  file.check(size > 0);
  if (size > pieceLimit) {
    throw InputError(fmt::format("it claims a single tile of {}, beyond the limit of {}.",
                                 describeBytes(size), describeBytes(pieceLimit)));
  }
  return std::unique_ptr<unsigned char[]>(new unsigned char[size]);
}

Index stripRows(const TiffFile& file, const TiffPage& page) {
  return std::clamp<Index>(file.field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), 1, page.height);
}

// Straight from the file, which spares the columns outside the region.
void readPlainStrips(const TiffFile& file, ByteSource& bytes, const TiffPage& page,
                     const Placer& placer, Planes planes, int sample, Index displacement) {
  const Region& wanted = placer.stored();
  const Index pixelBytes = std::ssize(planes) * page.bits / 8;
  const Index rows = stripRows(file, page);
  std::vector<unsigned char> run(wanted.width * pixelBytes);
  for (Index y = wanted.y; y < wanted.y + wanted.height; ++y) {
    const auto strip =
        static_cast<Index>(TIFFGetStrileOffset(file, TIFFComputeStrip(file, y, sample)));
    file.check(strip > 0);
    const Index at = strip + displacement + (y % rows * page.width + wanted.x) * pixelBytes;
    if (bytes.readAt(at, run.data(), std::ssize(run)) != std::ssize(run)) throwCutShort();
    placer.put(planes, run.data(), wanted.x, y, wanted.z, wanted.width);
  }
}

void readStrips(const TiffFile& file, const TiffPage& page, const Placer& placer, Planes planes,
                int sample) {
  const Region& wanted = placer.stored();
  const Index rowBytes = (page.width * std::ssize(planes) * page.bits + 7) / 8;
  file.check(TIFFScanlineSize(file) >= rowBytes);
  const auto row = pieceBuffer(file, TIFFScanlineSize(file));
  // A compressed strip can only be read from its start.
  for (Index y = wanted.y - wanted.y % stripRows(file, page); y < wanted.y + wanted.height; ++y) {
    file.check(TIFFReadScanline(file, row.get(), y, sample) >= 0);
    placer.put(planes, row.get(), 0, y, wanted.z, page.width);
  }
}

void readTiles(const TiffFile& file, const TiffPage& page, const Placer& placer, Planes planes,
               int sample) {
  const Region& wanted = placer.stored();
  const Index width = file.field<std::uint32_t>(TIFFTAG_TILEWIDTH);
  const Index height = file.field<std::uint32_t>(TIFFTAG_TILELENGTH);
  const Index size = TIFFTileSize(file);
  const auto tile = pieceBuffer(file, size);
  const Index rowBytes = (width * std::ssize(planes) * page.bits + 7) / 8;
  file.check(size / height >= rowBytes);
  for (Index y = wanted.y - wanted.y % height; y < wanted.y + wanted.height; y += height) {
    for (Index x = wanted.x - wanted.x % width; x < wanted.x + wanted.width; x += width) {
      if (TIFFGetStrileByteCount(file, TIFFComputeTile(file, x, y, 0, sample)) == 0) {
        std::fill_n(tile.get(), size, 0);
      } else {
        file.check(TIFFReadTile(file, tile.get(), x, y, 0, sample) >= 0);
      }
      for (Index row = 0; row < height; ++row) {
        placer.put(planes, tile.get() + row * rowBytes, x, y + row, wanted.z, width);
      }
    }
  }
}

void readConverted(const TiffFile& file, const TiffPage& page, const Placer& placer,
                   Planes planes) {
  const auto buffer = pieceBuffer(file, 4 * page.width * page.height);
  auto* pixels = reinterpret_cast<std::uint32_t*>(buffer.get());
  // Asking for the file's own orientation leaves the rows as stored.
  file.check(TIFFReadRGBAImageOriented(file, page.width, page.height, pixels,
                                       file.field<std::uint16_t>(TIFFTAG_ORIENTATION), 1) == 1);
  std::vector<double*> packed{planes[0], planes[1], planes[2], nullptr};
  if constexpr (std::endian::native == std::endian::big) std::ranges::reverse(packed);
  for (Index y = 0; y < page.height; ++y) {
    placer.put(packed, pixels + y * page.width, 0, y, placer.stored().z, page.width);
  }
}

}  // namespace

SampleCoding TiffPage::coding() const {
  SampleCoding coding{.bits = bits};
  if (sampleFormat == SAMPLEFORMAT_INT) coding.kind = SampleCoding::Kind::signedInteger;
  if (sampleFormat == SAMPLEFORMAT_IEEEFP) coding.kind = SampleCoding::Kind::floating;
  if (sampleFormat == SAMPLEFORMAT_COMPLEXINT || sampleFormat == SAMPLEFORMAT_COMPLEXIEEEFP) {
    throwComplex();
  }
  if (!coding.supported() || bits > 64) {
    throw InputError(fmt::format("its samples have {} bits. Export it with 8, 16 or 32.", bits));
  }
  return coding;
}

TiffPage describePage(const TiffFile& file) {
  TiffPage page{.width = file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
                .height = file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH),
                .samples = file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL),
                .bits = file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE),
                .sampleFormat = file.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT),
                .photometric = file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, 1)};
  if (page.photometric == PHOTOMETRIC_YCBCR &&
      file.field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
      file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG) {
    TIFFSetField(file, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    page.photometric = PHOTOMETRIC_RGB;
  }
  for (const int other : {PHOTOMETRIC_YCBCR, PHOTOMETRIC_LOGL, PHOTOMETRIC_LOGLUV}) {
    if (page.photometric != other) continue;
    return {page.width, page.height, 3, 8, SAMPLEFORMAT_UINT, PHOTOMETRIC_RGB, true};
  }
  return page;
}

Index checkPage(const TiffFile& file, const TiffPage& page, Index fileSize) {
  const auto compression = file.field<std::uint16_t>(TIFFTAG_COMPRESSION);
  if (TIFFIsCODECConfigured(compression) == 0) {
    throw InputError(fmt::format(
        "libtiff cannot decode its compression (number {}). Export it with LZW, Deflate or none.",
        compression));
  }
  if (file.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH) > 1) {
    throw InputError("it stores a volume in one page. Export it with a page for each slice.");
  }
  const ImageHeader header{.shape = {page.width, page.height, 1, page.samples}};
  checkLimits(header);
  if (compression == COMPRESSION_NONE && !page.converted && !TIFFIsTiled(file)) {
    checkLength(header, page.bytes(), fileSize);
  }
  const auto size = static_cast<std::uint64_t>(fileSize);
  const std::uint32_t pieces =
      TIFFIsTiled(file) ? TIFFNumberOfTiles(file) : TIFFNumberOfStrips(file);
  Index absent = 0;
  for (std::uint32_t piece = 0; piece < pieces; ++piece) {
    const std::uint64_t offset = TIFFGetStrileOffset(file, piece);
    const std::uint64_t length = TIFFGetStrileByteCount(file, piece);
    // libtiff pads too short a list of tiles with absent ones, so the last has to be there.
    if (length == 0 && offset == 0 && TIFFIsTiled(file) && piece + 1 < pieces) {
      ++absent;
    } else if (length == 0 || offset > size || length > size - offset) {
      throwCutShort();
    }
  }
  return absent;
}

void readPage(const TiffFile& file, ByteSource& bytes, const TiffPage& page, const Shape& upright,
              int orientation, const Region& region, Planes samples, Index displacement) {
  SampleCoding coding = page.coding();
  const bool plain = file.field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_NONE &&
                     file.field<std::uint16_t>(TIFFTAG_FILLORDER) == FILLORDER_MSB2LSB &&
                     page.bits % 8 == 0 && !TIFFIsTiled(file) && !page.converted;
  file.check(plain || displacement == 0);
  if (plain) coding.order = TIFFIsBigEndian(file) ? std::endian::big : std::endian::little;
  const Placer placer(upright, orientation, region, coding);
  if (page.converted) return readConverted(file, page, placer, samples);

  const bool separate = file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  for (int sample = 0; sample < (separate ? page.samples : 1); ++sample) {
    const Planes planes = separate ? samples.subspan(sample, 1) : samples;
    if (std::ranges::count(planes, nullptr) == std::ssize(planes)) continue;
    if (plain) {
      readPlainStrips(file, bytes, page, placer, planes, sample, displacement);
    } else if (TIFFIsTiled(file)) {
      readTiles(file, page, placer, planes, sample);
    } else {
      readStrips(file, page, placer, planes, sample);
    }
  }
}

}  // namespace proxlens
