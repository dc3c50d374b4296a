#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/image/image_source.h"
#include "core/io/bytes.h"
#include "core/io/read_options.h"

namespace proxlens {

class RowEncoder;

// One file format. To add one, fill this in in a file of its own and list it in format.cpp.
struct Format {
  std::string_view name;
  std::vector<std::string> extensions;
  // Is given the first kilobyte.
  bool (*recognises)(std::string_view start);
  // Throws an InputError with the cause alone; the caller adds the file's name.
  std::unique_ptr<ImageSource> (*open)(std::unique_ptr<ByteSource> bytes,
                                       const ReadOptions& options);
  void (*write)(RowEncoder& rows, ByteSink& sink) = nullptr;  // Null where it is only read.

  std::vector<SampleType> types;  // That it can write; empty for all.
  bool stacks = false;            // Holds slices, time points and any number of channels.
  bool alpha = false;
  Index longestSide = 0;  // 0 for no limit of its own.
  bool exif = false;      // Has room for EXIF.
  // Of a format for looking at: whether it has room for this picture's profile. Null for always.
  bool (*holdsProfile)(const ImageHeader& header) = nullptr;
  // For files whose start does not tell them from another format's.
  bool (*recognisesWhole)(ByteSource& bytes) = nullptr;
  std::string_view missingLibrary;  // What it needs, where this build lacks that.
};

template <class Source>
std::unique_ptr<ImageSource> openAs(std::unique_ptr<ByteSource> bytes,
                                    [[maybe_unused]] const ReadOptions& options) {
  if constexpr (std::is_constructible_v<Source, std::unique_ptr<ByteSource>, ReadOptions>) {
    return std::make_unique<Source>(std::move(bytes), options);
  } else {
    return std::make_unique<Source>(std::move(bytes));
  }
}

Format pngFormat();
Format jpegFormat();
Format tiffFormat();
Format fitsFormat();
Format npyFormat();
Format pnmFormat();
Format bmpFormat();
Format webpFormat();
Format lsmFormat();
Format gifFormat();
Format omeCompanionFormat();
Format cameraRawFormat();
Format heicFormat();
Format avifFormat();
Format jpegXlFormat();
Format exrFormat();
Format matlabFormat();
Format xisfFormat();
Format deltaVisionFormat();
Format mrcFormat();

std::span<const Format> formats();
inline constexpr Index signatureBytes = 1024;
const Format* formatOfContent(ByteSource& bytes);  // Null where there is none.
// The variant of a format that a file's name asks for: "a.ome.tif" is OME-TIFF whatever it holds.
const Format& formatForName(const Format& format, const std::filesystem::path& path);

// The place among `names` of the picture to read. Where the options name none it is `usual`, and a
// warning lists the others. `kind` is the format's word for them, in the plural.
Index chooseSeries(ImageHeader& header, std::vector<std::string> names, const ReadOptions& options,
                   std::string_view kind = "series", Index usual = 0);

// The limits of docs/limits.md.
inline constexpr Index sideLimit = Index{1} << 24;
inline constexpr Index planeLimit = Index{1} << 20;  // Channels times time points.
inline constexpr Index valueLimit = Index{1} << 40;

// Throws where an axis is empty or a limit is passed. After it, sizes multiply without overflow.
void checkLimits(const ImageHeader& header);

// Throws where the file has fewer bytes than its header calls for.
void checkLength(const ImageHeader& header, double needed, Index size);
// Throws where a picture that can only be decoded whole needs more memory than is free.
void checkMemory(const ImageHeader& header, double needed);
[[noreturn]] void throwMissingLibrary(std::string_view what, std::string_view library);
[[noreturn]] void throwCutShort();
[[noreturn]] void throwDamaged(std::string_view detail);
[[noreturn]] void throwComplex();

// Removes a colour profile that describes other channels than the picture has.
void dropUnsuitedProfile(ImageHeader& header);

inline constexpr std::string_view inksWarning =
    "The picture is CMYK with no profile that could be used; it was converted to RGB without "
    "colour management.";

// Lengths are in nanometres.
inline constexpr double micrometre = 1e3;
inline constexpr double centimetre = 1e7;
inline constexpr double inch = 25.4e6;
inline constexpr double metre = 1e9;

// A size or a time from a header; 0 where it is too small or too large to be one.
double plausibleMeasure(double value);

// Nanometres per pixel; 0 for the 72 and 96 dots per inch that programs write for want of a figure.
double spacingFromDensity(double pixelsPerUnit, double unitNanometres);

}  // namespace proxlens
