#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/image_source.h"

namespace proxlens {

// Where a plane is stored.
struct PlanePlace {
  Index file = -1;       // In StackDescription::files; -1 for the file that was opened.
  Index directory = -1;  // -1 where it is nowhere.

  auto operator<=>(const PlanePlace&) const = default;
};

// How the pages of a TIFF file make a stack, as the program that wrote it tells it.
struct StackDescription {
  Index depth = 1;
  Index channels = 1;  // In pages: the samples of one page count once.
  Index timePoints = 1;
  std::string order = "CZT";  // The fastest first.
  // That of each plane in that order, where they are listed one by one.
  std::vector<PlanePlace> places;
  std::vector<std::filesystem::path> files;  // The others of a set.
  std::vector<std::filesystem::path> twins;  // The files that open as this same stack.
  // The planes may follow the first without pages of their own, as in ImageJ's largest files.
  bool contiguous = false;

  double resolutionUnit = 0;  // Nanometres in the unit of the resolution tags; 0 if not given.
  double resolutionUnitY = 0;
  double spacingX = 0;
  double spacingY = 0;
  double spacingZ = 0;
  double frameInterval = 0;
  std::vector<std::string> channelNames;
  Optics optics;

  bool described = false;  // By any program; otherwise this is a plain stack.
  bool imageJ = false;
  bool indexedColour = false;  // The palette holds the picture's colours, and is no look-up table.
  // A value is the offset plus the slope times the sample.
  double valueOffset = 0;
  double valueSlope = 1;
  std::vector<std::string> warnings;

  Index planes() const { return depth * channels * timePoints; }
  Index planeAt(Index z, Index channel, Index timePoint) const;
};

// Understands ImageJ and the JSON of Python's tifffile; nothing for any other text.
// `samples` is the samples in a pixel of a page. Every count is from 1 to 2^20.
std::optional<StackDescription> parseStackDescription(std::string_view text, Index samples);

// As we write a picture: colour and alpha share a page, and other channels have one each.
Index samplesPerPage(const ImageHeader& header);

// Both describe pages in the order channel, slice, time. ImageJ takes the resolution to be per
// `unit`, but where that is "um", it converts one that is tagged as per centimetre.
std::string imageJDescription(const ImageHeader& header, std::string_view unit);
std::string omeDescription(const ImageHeader& header);

// For the parsers. A count is 1 where the text is empty, and 0 where it is not a valid one.
Index parseCount(std::string_view text);
// The length in nanometres; 0 where the number or the unit makes no sense.
double parseLength(std::string_view number, std::string_view unit);
// Likewise a time, in seconds.
double parseDuration(std::string_view number, std::string_view unit);

}  // namespace proxlens
