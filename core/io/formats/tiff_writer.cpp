#include <fmt/format.h>

#include "core/base/text.h"
#include "core/base/version.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/formats/samples.h"
#include "core/io/formats/stack_description.h"
#include "core/io/formats/tiff_entries.h"
#include "core/io/formats/tiff_exif.h"
#include "core/io/formats/tiff_file.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

constexpr double classicLimit = 4e9;    // Bytes; offsets in classic TIFF have 32 bits.
constexpr double directoryBytes = 512;  // A generous figure for each page.
// Strips are a little longer than this. libtiff gives shorter ones lengths of 16 bits, and ImageJ
// misreads a list of two of those.
constexpr Index stripBytes = 1 << 16;
constexpr double microscopicSpacing = 10 * micrometre;

// With `both`, the first page has two descriptions, as in Micro-Manager's files. Readers of OME
// take the first, and ImageJ the last.
enum class Dialect { plain, imageJ, ome, both };

// ImageJ's is the more widely read, but it knows few types and no channel names. ImageJ itself
// opens no BigTIFF.
Dialect dialectOf(const ImageHeader& header, Index pages, bool big, bool ome) {
  using enum SampleType;
  const Metadata& metadata = header.metadata;
  const SampleType type = header.type;
  const bool described =
      pages > 1 || (metadata.spacingX > 0 && metadata.spacingX < microscopicSpacing);
  const bool grey = !header.colour && !header.alpha;
  const bool native = grey && (type == uint8 || type == uint16 || type == int16 || type == float32);
  if (!ome && metadata.channelNames.empty()) {
    if (native && described) return Dialect::imageJ;
    if (pages == 1) return Dialect::plain;
  }
  const bool opens =
      native || (grey && (type == uint32 || type == int32)) || (header.colour && type == uint8);
  return opens && described && !big ? Dialect::both : Dialect::ome;
}

void setPageTags(TIFF* file, const ImageHeader& header, Index samples, Dialect dialect) {
  const SampleCoding coding = codingOf(header.type);
  constexpr int sampleFormats[] = {SAMPLEFORMAT_UINT, SAMPLEFORMAT_INT, SAMPLEFORMAT_IEEEFP};
  const Index rowBytes = header.shape.width * samples * coding.bits / 8;
  const auto set = [&](std::uint32_t tag, Index value) {
    TIFFSetField(file, tag, static_cast<std::uint32_t>(value));
  };
  set(TIFFTAG_IMAGEWIDTH, header.shape.width);
  set(TIFFTAG_IMAGELENGTH, header.shape.height);
  set(TIFFTAG_SAMPLESPERPIXEL, samples);
  set(TIFFTAG_BITSPERSAMPLE, coding.bits);
  set(TIFFTAG_SAMPLEFORMAT, sampleFormats[static_cast<int>(coding.kind)]);
  set(TIFFTAG_PHOTOMETRIC, header.colour ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_ROWSPERSTRIP, std::clamp<Index>(stripBytes / rowBytes + 1, 1, header.shape.height));
  const std::uint16_t extra = EXTRASAMPLE_UNASSALPHA;
  if (header.alpha) TIFFSetField(file, TIFFTAG_EXTRASAMPLES, 1, &extra);

  const Metadata& metadata = header.metadata;
  if (metadata.spacingX <= 0) return;
  const double unit = dialect == Dialect::imageJ ? micrometre : centimetre;
  set(TIFFTAG_RESOLUTIONUNIT, dialect == Dialect::imageJ ? RESUNIT_NONE : RESUNIT_CENTIMETER);
  TIFFSetField(file, TIFFTAG_XRESOLUTION, unit / metadata.spacingX);
  TIFFSetField(file, TIFFTAG_YRESOLUTION,
               unit / (metadata.spacingY > 0 ? metadata.spacingY : metadata.spacingX));
}

void setFileTags(TIFF* file, const ImageHeader& header, Dialect dialect) {
  TIFFSetField(file, TIFFTAG_SOFTWARE, fmt::format("ProxLens {}", version()).c_str());
  const auto setText = [&](std::uint32_t tag, const std::string& text) {
    TIFFSetField(file, tag, text.c_str());
  };
  if (dialect == Dialect::imageJ)
    setText(TIFFTAG_IMAGEDESCRIPTION, imageJDescription(header, "micron"));
  if (dialect == Dialect::ome) setText(TIFFTAG_IMAGEDESCRIPTION, omeDescription(header));
  if (dialect == Dialect::both) {
    setText(TIFFTAG_DOCUMENTNAME, omeDescription(header));
    setText(TIFFTAG_IMAGEDESCRIPTION, imageJDescription(header, "um"));
  }
  const auto setBytes = [&](std::uint32_t tag, const std::string& bytes) {
    if (bytes.empty()) return;
    TIFFSetField(file, tag, static_cast<std::uint32_t>(bytes.size()), bytes.data());
  };
  setBytes(TIFFTAG_ICCPROFILE, header.metadata.colourProfile);
  setBytes(TIFFTAG_XMLPACKET, xmpPacket(header.metadata));
}

// libtiff writes no tag twice, so the first description waits under the number before its own.
void retagFirstDescription(ByteSink& sink) {
  const TiffEntries tiff = TiffEntries::of(sink).value();
  const std::uint16_t tag = TIFFTAG_IMAGEDESCRIPTION;
  sink.writeAt(tiff.directory(tiff.first()).entries.at(TIFFTAG_DOCUMENTNAME).at, &tag, sizeof tag);
}

void writeTiffPages(RowEncoder& rows, ByteSink& sink, bool ome) {
  const ImageHeader& header = rows.header();
  const Shape& shape = header.shape;
  const Index samples = samplesPerPage(header);
  const Index channels = header.planes() / samples;
  const Index pages = channels * shape.depth * header.timePoints;
  const double pageBytes = codingOf(header.type).bits / 8.0 * shape.width * shape.height * samples;
  const bool big = pages * (pageBytes + directoryBytes) > classicLimit;
  const Dialect dialect = dialectOf(header, pages, big, ome);
  const TiffFile file(sink, big);
  if (!big) setExifTags(file, sink, header.metadata.exif);
  if (big && !header.metadata.exif.empty())
    rows.warn("EXIF is not written to a BigTIFF file, and was left out.");

  // ImageJ reads a stack as one run of bytes, whatever the directories say. So those all go first,
  // and are told where their strips are afterwards.
  setFileTags(file, header, dialect);
  for (Index page = 0; page < pages; ++page) {
    setPageTags(file, header, samples, dialect);
    file.check(TIFFDeferStrileArrayWriting(file) == 1 && TIFFWriteCheck(file, 0, "") == 1 &&
               TIFFWriteDirectory(file) == 1);
  }
  std::vector<std::uint64_t> directories;
  for (Index page = 0; page < pages; ++page) {
    file.check((page == 0 ? TIFFSetDirectory(file, 0) : TIFFReadDirectory(file)) == 1 &&
               TIFFForceStrileArrayWriting(file) == 1);
    directories.push_back(TIFFCurrentDirOffset(file));
  }
  for (Index page = 0; page < pages; ++page) {
    file.check(TIFFSetSubDirectory(file, directories[page]) == 1);
    rows.select(samples > 1 ? rows.allPlanes() : std::vector{page % channels},
                page / channels % shape.depth, page / channels / shape.depth);
    for (Index y = 0; y < shape.height; ++y) {
      file.check(TIFFWriteScanline(file, rows.row(y).data(), y, 0) == 1);
    }
    file.check(TIFFFlush(file) == 1);
  }
  if (dialect == Dialect::both) retagFirstDescription(sink);
}

}  // namespace

void writeTiff(RowEncoder& rows, ByteSink& sink) {
  writeTiffPages(rows, sink, false);
}

const Format& formatForName(const Format& format, const std::filesystem::path& path) {
  static const Format omeTiff = [] {
    Format tiff = tiffFormat();
    tiff.write = [](RowEncoder& rows, ByteSink& sink) { writeTiffPages(rows, sink, true); };
    return tiff;
  }();
  const bool ome = lowerCase(path.stem().extension().string()) == ".ome";
  return ome && format.name == omeTiff.name ? omeTiff : format;
}

}  // namespace proxlens
