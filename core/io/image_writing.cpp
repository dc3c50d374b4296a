#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/base/text.h"
#include "core/image/light_curve.h"
#include "core/image/sample_type.h"
#include "core/io/atomic_file.h"
#include "core/io/embedded/privacy.h"
#include "core/io/formats/format.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/image_file.h"
#include "core/io/integer_scale.h"
#include "core/io/presented_source.h"
#include "core/io/writing_warnings.h"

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

// FITS can mark missing pixels among integers. Elsewhere only floats can.
SampleType typeWithMissing(ImageSource& source) {
  const ImageHeader& header = source.header();
  RowEncoder rows(source, header, usualJpegQuality);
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

// Whether the profile's curve is so far from sRGB's that 8 bits would show steps, and a program
// that ignores profiles a wrong picture: linear light and PQ.
bool hasUnusualCurve(const Metadata& metadata) {
  const std::vector<double>& curve = metadata.toneCurve;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    if (std::abs(lightToSrgb(curve[i]) - i / (curve.size() - 1.0)) > 0.1) return true;
  }
  return false;
}

// Formats for looking at get the picture as the window shows it. The others keep its values.
bool isViewed(const Format& format) {
  return !format.stacks || format.name == "TIFF";
}

// `white` is that of IntegerScale.
Presentation presentationFor(const Format& format, const ImageHeader& given,
                             const ImageHeader& stored, double white) {
  const Metadata& metadata = stored.metadata;
  Presentation presentation{.turned = metadata.bottomUp && !format.stacks};
  if (!integerRange(stored.type)) return presentation;
  const double top = integerRange(stored.type)->high;
  presentation.developed = isViewed(format) && metadata.development;
  presentation.white = white > 0 ? white : clippingLevelOf(stored.type, metadata);
  presentation.scale = white > 0 ? top / white : 1;
  const bool opaqueAtTop = given.type == uint8 || given.type == uint16;
  presentation.alphaScale = opaqueAtTop ? top / integerRange(given.type)->high : presentation.scale;
  const bool homeless = format.holdsProfile != nullptr && !format.holdsProfile(stored);
  const bool recoded = isViewed(format) && white > 0 && hasUnusualCurve(metadata);
  // A profile that would change nothing on the screen is sRGB already.
  if ((homeless || recoded) && ToSrgb::forScreen(metadata.colourProfile))
    presentation.toSrgb = ToSrgb::fromTones(metadata.colourProfile);
  return presentation;
}

WriteReport encode(ImageSource& source, const Format& format, const WriteOptions& options,
                   ByteSink& sink) {
  const ImageHeader& given = source.header();
  ImageHeader stored = given;
  std::optional<SampleType> type = storedType(format, given, options);
  if (keepsDepth(format, given, options) && type && integerRange(*type) && holds(format, float32))
    type = typeWithMissing(source);
  const IntegerScale scale = type && !integerRange(*type)
                                 ? IntegerScale{*type}
                                 : integerScaleFor(source, type, isViewed(format));
  stored.type = scale.type;
  stored.colour = stored.colour && stored.shape.channels == 3;
  stored.alpha = stored.alpha && format.alpha && (stored.colour || stored.shape.channels == 1);
  stored.metadata = disclosed(given.metadata, {options.stripMetadata, options.keepLocation},
                              /*keepSite=*/format.name == "FITS");
  dropUnsuitedProfile(stored);
  const Presentation presentation = presentationFor(format, given, stored, scale.white);
  if (presentation.developed) stored.metadata.development.reset();
  if (presentation.toSrgb) stored.metadata.colourProfile.clear();
  // Only PNM can state a white level of its own.
  if (format.name != "PNM" || stored.type != uint16) stored.metadata.whiteLevel = 0;
  PresentedSource presented(source, presentation);
  RowEncoder rows(presented, stored, options.quality);
  format.write(rows, sink);
  return {stored.type, rows.tally().clipped,
          writingWarnings(given, rows, format, options, scale.white)};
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
