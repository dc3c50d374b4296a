#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "core/image/image_source.h"
#include "core/io/bytes.h"

namespace proxlens {

class RowEncoder;

// One file format. To add one, fill this in in a file of its own and list it in format.cpp.
struct Format {
  std::string_view name;
  std::vector<std::string> extensions;
  // Is given the first 32 bytes.
  bool (*recognises)(std::string_view start);
  // Throws an InputError with the cause alone; the caller adds the file's name.
  std::unique_ptr<ImageSource> (*open)(std::unique_ptr<ByteSource> bytes);
  void (*write)(RowEncoder& rows, ByteSink& sink);

  std::vector<SampleType> types;  // That it can write; empty for all.
  bool stacks = false;            // Holds slices, time points and any number of channels.
  bool alpha = false;
  Index longestSide = 0;  // 0 for no limit of its own.
};

template <class Source>
std::unique_ptr<ImageSource> openAs(std::unique_ptr<ByteSource> bytes) {
  return std::make_unique<Source>(std::move(bytes));
}

Format pngFormat();
Format jpegFormat();
Format tiffFormat();
Format fitsFormat();
Format npyFormat();
Format pnmFormat();
Format bmpFormat();
Format webpFormat();

std::span<const Format> formats();
const Format* formatOfContent(std::string_view start);  // Null where there is none.

// The limits of docs/limits.md.
inline constexpr Index sideLimit = Index{1} << 24;
inline constexpr Index planeLimit = Index{1} << 20;  // Channels times time points.
inline constexpr Index valueLimit = Index{1} << 40;

// Throws where an axis is empty or a limit is passed. After it, sizes multiply without overflow.
void checkLimits(const ImageHeader& header);

// Throws where the file has fewer bytes than its header calls for.
void checkLength(const ImageHeader& header, double needed, Index size);
[[noreturn]] void throwCutShort();
[[noreturn]] void throwDamaged(std::string_view detail);
[[noreturn]] void throwComplex();

// Removes a colour profile that describes other channels than the picture has.
void dropUnsuitedProfile(ImageHeader& header);

inline constexpr std::string_view inksWarning =
    "The picture is CMYK; it was converted to RGB without colour management.";

// Lengths are in nanometres.
inline constexpr double micrometre = 1e3;
inline constexpr double centimetre = 1e7;
inline constexpr double inch = 25.4e6;
inline constexpr double metre = 1e9;

// Nanometres per pixel; 0 for the 72 and 96 dots per inch that programs write for want of a figure.
double spacingFromDensity(double pixelsPerUnit, double unitNanometres);

}  // namespace proxlens
