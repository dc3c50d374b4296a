#include "core/io/writing_warnings.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/embedded/colour_profile.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/integer_scale.h"

namespace proxlens {
namespace {

std::string pixelCount(Index count) {
  return count == 1 ? "1 pixel was" : fmt::format("{} pixels were", count);
}

std::string howToKeepValues(const ImageHeader& given) {
  if (holdsTones(given)) return " A TIFF file with `--depth float` keeps every value.";
  return fmt::format(" A floating-point {} file keeps every value.",
                     given.metadata.fitsCards.empty() ? "TIFF" : "FITS");
}

// Every good restoration overshoots a little, and a lamp that was white in a photograph is white
// again. But a peak of counts that is cut off is a wrong measurement.
bool clippingMatters(const ImageHeader& given, const RowEncoder& rows) {
  const RowEncoder::Tally& tally = rows.tally();
  const double many = 0.05 * given.shape.voxels() * given.timePoints;
  if (tally.farAbove + tally.negative > many) return true;
  const ImageHeader& stored = rows.header();
  const double top = clippingLevelOf(stored.type, stored.metadata);
  const bool counts = !holdsTones(given) && (top > 255 || !given.metadata.fitsCards.empty());
  return counts && tally.greatest > 1.5 * top && tally.clipped > 0;
}

void addOnValues(std::vector<std::string>& warnings, const ImageHeader& given,
                 const RowEncoder& rows, double white) {
  const ImageHeader& stored = rows.header();
  const RowEncoder::Tally& tally = rows.tally();
  const std::optional<Range> range = integerRange(stored.type);
  if (!range && tally.clipped > 0) {
    warnings.push_back(
        fmt::format("{} clipped to the range of a float. The depth 'double' keeps them.",
                    pixelCount(tally.clipped)));
  } else if (range && clippingMatters(given, rows)) {
    warnings.push_back(fmt::format(
        "{} clipped to the range {:.0f} to {:.0f}.{}", pixelCount(tally.clipped), range->low,
        clippingLevelOf(stored.type, stored.metadata), howToKeepValues(given)));
  }
  if (tally.missing > 0) {
    warnings.push_back(
        fmt::format("{} missing (NaN) and written as 0.", pixelCount(tally.missing)));
  }
  if (white > 0 && !holdsTones(given) && given.metadata.whiteLevel == 0) {
    warnings.push_back(fmt::format("The values were scaled so that {:g} became {:.0f}.{}", white,
                                   range->high, howToKeepValues(given)));
  }
  if (white == 0 && tally.rounded > 0 && tally.greatest < 16 && !integerRange(given.type)) {
    warnings.push_back(
        fmt::format("The values reach only {:.3g}, so rounding lost most of the picture.{}",
                    tally.greatest, howToKeepValues(given)));
  }
  if (white == 0 && given.type == SampleType::uint8 && stored.type == SampleType::uint16) {
    warnings.emplace_back("8-bit counts keep their units, so other programs may show them dark.");
  }
}

void addOnMetadata(std::vector<std::string>& warnings, const ImageHeader& given,
                   const Metadata& stored, const Format& format, const WriteOptions& options) {
  std::vector<std::string> lost;
  if (!stored.exif.empty() && !format.exif)
    lost.emplace_back("its EXIF, which JPEG, PNG and TIFF keep");
  for (const std::string& part : stored.uncarried) {
    if (std::ranges::count(lost, part) == 0) lost.push_back(part);
  }
  if (!stored.fitsTables.empty() && format.name != "FITS")
    lost.emplace_back("its coordinate tables, which FITS keeps");
  if (format.stacks && format.name != "TIFF" && integerRange(given.type) &&
      ToSrgb::forScreen(stored.colourProfile))
    lost.emplace_back("its colour profile, which TIFF keeps");
  if (!lost.empty())
    warnings.push_back(fmt::format("Not carried over from the input: {}.", listed(lost, "and")));
  if (format.exif && !options.stripMetadata && !options.keepLocation &&
      hasLocation(given.metadata.exif)) {
    warnings.emplace_back("The GPS position was left out. `--keep-location` keeps it.");
  }
}

}  // namespace

std::vector<std::string> writingWarnings(const ImageHeader& given, const RowEncoder& rows,
                                         const Format& format, const WriteOptions& options,
                                         double white) {
  const ImageHeader& stored = rows.header();
  std::vector<std::string> warnings;
  addOnValues(warnings, given, rows, white);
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
  addOnMetadata(warnings, given, stored.metadata, format, options);
  warnings.insert(warnings.end(), rows.warnings().begin(), rows.warnings().end());
  return warnings;
}

}  // namespace proxlens
