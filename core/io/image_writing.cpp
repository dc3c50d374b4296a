#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/base/text.h"
#include "core/image/sample_type.h"
#include "core/io/atomic_file.h"
#include "core/io/formats/format.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/image_file.h"
#include "core/io/presented_source.h"

namespace proxlens {
namespace {

using enum SampleType;

const Format& formatOfExtension(std::string_view extension, std::string_view name) {
  std::vector<std::string> usual;
  for (const Format& format : formats()) {
    if (format.write == nullptr) continue;
    if (std::ranges::count(format.extensions, lowerCase(extension)) > 0) return format;
    usual.push_back(format.extensions.front());
  }
  cannotWrite(name,
              fmt::format("its extension names no known format. Use {}.", listed(usual, "or")));
}

bool holds(const Format& format, SampleType type) {
  return format.types.empty() || std::ranges::count(format.types, type) > 0;
}

// Few programs open colour as floating point, and none of them on the scale of 255.
bool keepsDepth(const Format& format, const ImageHeader& header, const WriteOptions& options) {
  const Metadata& metadata = header.metadata;
  const bool photograph = header.colour && header.shape.depth == 1 && metadata.fitsCards.empty() &&
                          !metadata.bottomUp && (header.type == uint8 || header.type == uint16);
  return options.depth == Depth::original ||
         (options.depth == Depth::automatic && format.name == "TIFF" && photograph &&
          !options.doublePrecision);
}

// Nothing where the type depends on the pixel values.
std::optional<SampleType> storedType(const Format& format, const ImageHeader& header,
                                     const WriteOptions& options) {
  const SampleType own = header.type;
  switch (options.depth) {
    case Depth::bits8: return uint8;
    case Depth::bits16: return own == int16 && holds(format, int16) ? int16 : uint16;
    case Depth::float32: return float32;
    case Depth::float64: return float64;
    case Depth::automatic:
      if (keepsDepth(format, header, options)) break;
      if (holds(format, float32)) return options.doublePrecision ? float64 : float32;
      break;
    case Depth::original: break;
  }
  if (holds(format, own)) return own;
  return format.types.size() == 1 ? std::optional(format.types.front()) : std::nullopt;
}

// Eight bits where they are enough, since small values in sixteen look black.
SampleType narrowestType(ImageSource& source) {
  ImageHeader trial = source.header();
  trial.type = uint16;
  RowEncoder rows(source, trial);
  for (Index y = 0; y < trial.shape.height; ++y) {
    rows.row(y);
    if (rows.tally().greatest >= 255.5) return uint16;
  }
  return uint8;
}

// FITS can mark missing pixels among integers. Elsewhere only floats can.
SampleType typeWithMissing(ImageSource& source) {
  const ImageHeader& header = source.header();
  RowEncoder rows(source, header);
  for (Index slice = 0; slice < header.shape.depth * header.timePoints; ++slice) {
    rows.select(rows.allPlanes(), slice % header.shape.depth, slice / header.shape.depth);
    for (Index y = 0; y < header.shape.height; ++y) rows.row(y);
    if (rows.tally().missing > 0) return sampleBytes(header.type) <= 2 ? float32 : float64;
  }
  return header.type;
}

void checkFit(const Format& format, const ImageHeader& header, const WriteOptions& options,
              std::string_view name) {
  const Shape& shape = header.shape;
  if (shape.size() == 0) cannotWrite(name, "the picture has no pixels.");
  const auto refuse = [&](std::string_view what) {
    cannotWrite(name,
                fmt::format("{} cannot hold {}. Use .tif, .fits or .npy.", format.name, what));
  };
  if (!format.stacks) {
    if (shape.depth > 1) refuse(fmt::format("a stack of {} slices", shape.depth));
    if (header.timePoints > 1) refuse(fmt::format("{} time points", header.timePoints));
    if (shape.channels > 1 && !header.colour) {
      refuse(fmt::format("{} channels that are not colour", shape.channels));
    }
  }
  if (format.longestSide > 0 && std::max(shape.width, shape.height) > format.longestSide) {
    refuse(fmt::format("a side of more than {} pixels", format.longestSide));
  }
  if (const auto type = storedType(format, header, options); type && !holds(format, *type)) {
    refuse(integerRange(*type) ? "a depth of 16 bits" : "a floating-point depth");
  }
}

std::string pixelCount(Index count) {
  return count == 1 ? "1 pixel was" : fmt::format("{} pixels were", count);
}

std::vector<std::string> warningsOf(const ImageHeader& given, const RowEncoder& rows,
                                    const Format& format) {
  const ImageHeader& stored = rows.header();
  const RowEncoder::Tally& tally = rows.tally();
  const std::optional<Range> range = integerRange(stored.type);
  std::vector<std::string> warnings;
  if (tally.clipped > 0) {
    warnings.push_back(
        range ? fmt::format("{} clipped to the range {:.0f} to {:.0f}. A floating-point TIFF, FITS "
                            "or NPY file keeps every value.",
                            pixelCount(tally.clipped), range->low,
                            clippingLevelOf(stored.type, stored.metadata))
              : fmt::format("{} clipped to the range of a float. The depth 'double' keeps them.",
                            pixelCount(tally.clipped)));
  }
  if (tally.missing > 0) {
    warnings.push_back(
        fmt::format("{} missing (NaN) and written as 0.", pixelCount(tally.missing)));
  }
  if (tally.rounded > 0 && tally.greatest < 4 && !integerRange(given.type)) {
    warnings.push_back(fmt::format(
        "The values reach only {:.3g} and are not rescaled, so rounding to integers lost most of "
        "the picture. A floating-point TIFF, FITS or NPY file keeps it.",
        tally.greatest));
  }
  if (given.type == uint8 && stored.type == uint16) {
    warnings.emplace_back("8-bit values are not rescaled, so other programs may show them dark.");
  }
  if (given.alpha && !stored.alpha) {
    warnings.push_back(
        fmt::format("Transparency was left out: {} has no room for it here.", format.name));
  }
  const Shape& shape = stored.shape;
  if (format.name == "NPY" && !stored.colour && !stored.alpha &&
      shape.depth * shape.channels * stored.timePoints > 1 &&
      (shape.width == 3 || shape.width == 4)) {
    warnings.emplace_back("An NPY stack 3 or 4 pixels wide reads back as colour; TIFF does not.");
  }
  warnings.insert(warnings.end(), rows.warnings().begin(), rows.warnings().end());
  return warnings;
}

// Removes from the metadata what the output will not have, and says so.
std::string leaveOut(Metadata& metadata, const Format& format, const WriteOptions& options) {
  std::vector<std::string> lost = metadata.uncarried;
  if (!metadata.exif.empty() && !format.exif)
    lost.insert(lost.begin(), "its EXIF, which JPEG, PNG and TIFF keep");
  if (options.stripMetadata) {
    lost.clear();
    metadata.exif.clear();
  }
  if (!metadata.fitsTables.empty() && format.name != "FITS")
    lost.emplace_back("its coordinate tables, which FITS keeps");
  return lost.empty() ? ""
                      : fmt::format("Not carried over from the input: {}.", listed(lost, "and"));
}

// Formats for looking at get the picture as the window shows it. The others keep its values.
Presentation presentationFor(const Format& format, const ImageHeader& stored) {
  const Metadata& metadata = stored.metadata;
  const bool viewed = integerRange(stored.type) && (!format.stacks || format.name == "TIFF");
  return {
      .turned = metadata.bottomUp && !format.stacks,
      .developed = viewed && metadata.development,
      .scale = stored.type == uint8 && metadata.whiteLevel > 255 ? 255 / metadata.whiteLevel : 1};
}

WriteReport encode(ImageSource& source, const Format& format, const WriteOptions& options,
                   ByteSink& sink) {
  ImageHeader stored = source.header();
  const std::optional<SampleType> type = storedType(format, stored, options);
  stored.type = type ? *type : narrowestType(source);
  if (keepsDepth(format, source.header(), options) && integerRange(stored.type) &&
      holds(format, float32)) {
    stored.type = typeWithMissing(source);
  }
  stored.colour = stored.colour && stored.shape.channels == 3;
  stored.alpha = stored.alpha && format.alpha && (stored.colour || stored.shape.channels == 1);
  dropUnsuitedProfile(stored);
  const Presentation presentation = presentationFor(format, stored);
  if (presentation.developed) stored.metadata.development.reset();
  // Only PNM can state a white level of its own.
  if (format.name != "PNM" || stored.type != uint16) stored.metadata.whiteLevel = 0;
  const std::string lost = leaveOut(stored.metadata, format, options);
  PresentedSource presented(source, presentation);
  RowEncoder rows(presented, stored);
  if (!lost.empty()) rows.warn(lost);
  format.write(rows, sink);
  return {stored.type, rows.tally().clipped, warningsOf(source.header(), rows, format)};
}

const Format& checkedFormat(const std::filesystem::path& path, const ImageHeader& header,
                            const WriteOptions& options) {
  checkOutput(path, options.force);
  const Format& format = formatOfExtension(path.extension().string(), path.string());
  checkFit(format, header, options, path.string());
  return formatForName(format, path);
}

}  // namespace

Depth parseDepth(std::string_view text) {
  const std::string word = lowerCase(trimmed(text));
  if (word == "8") return Depth::bits8;
  if (word == "16") return Depth::bits16;
  if (word == "float") return Depth::float32;
  if (word == "double") return Depth::float64;
  throw InputError(
      fmt::format("{} is not a depth. Choose from 8, 16, float or double.", quotedName(text)));
}

std::optional<SampleType> checkImageOutput(const std::filesystem::path& path,
                                           const ImageHeader& header, const WriteOptions& options) {
  return storedType(checkedFormat(path, header, options), header, options);
}

void checkImageOutput(const std::filesystem::path& path, const Image& image,
                      const WriteOptions& options) {
  checkedFormat(path, headerOf(image), options);
}

WriteReport writeImage(const std::filesystem::path& path, const Image& image,
                       const WriteOptions& options) {
  MemorySource source(image);
  return writeImage(path, source, options);
}

WriteReport writeImage(const std::filesystem::path& path, ImageSource& source,
                       const WriteOptions& options) {
  const Format& format = checkedFormat(path, source.header(), options);
  AtomicFile file(path, options.force);
  WriteReport report = encode(source, format, options, file);
  file.commit();
  return report;
}

WriteReport convertImage(ImageSource& source, std::string_view name,
                         const std::filesystem::path& path, const WriteOptions& options) {
  const ImageHeader& header = source.header();
  checkImageOutput(path, header, options);
  // The other formats would be decoded from their start again for every band.
  const bool seeks = header.format == "TIFF" || header.format == "LSM" || header.format == "MRC" ||
                     header.format == "DeltaVision" || header.format == "FITS" ||
                     header.format == "NPY";
  const bool large = bytesToHold(header) > platform::availableMemory() / 2.0;
  if (seeks && large) return writeImage(path, source, options);
  return writeImage(path, readImage(source, name), options);
}

std::string encodeImage(const Image& image, std::string_view extension,
                        const WriteOptions& options) {
  MemorySource source(image);
  const Format& format = formatOfExtension(extension, extension);
  checkFit(format, source.header(), options, extension);
  MemoryBytes sink;
  encode(source, format, options, sink);
  return std::move(sink.bytes());
}

std::vector<FormatName> imageFormats() {
  std::vector<FormatName> names;
  for (const Format& format : formats()) {
    if (format.write != nullptr) names.push_back({std::string(format.name), format.extensions});
  }
  return names;
}

std::vector<FormatName> readableFormats() {
  std::vector<FormatName> names;
  for (const Format& format : formats()) {
    if (format.missingLibrary.empty())
      names.push_back({std::string(format.name), format.extensions});
  }
  return names;
}

std::vector<std::string> usualExtensions() {
  std::vector<std::string> extensions;
  for (const FormatName& format : imageFormats())
    extensions.push_back(format.extensions[0].substr(1));
  return extensions;
}

}  // namespace proxlens
