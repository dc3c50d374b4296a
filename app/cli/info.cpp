#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/image/sample_type.h"
#include "core/workflow/files/input_files.h"

namespace proxlens::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr Index bandValues = Index{1} << 22;

struct Statistics {
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;
  double sum = 0;
  Index finite = 0;
  Index missing = 0;
  Index saturated = 0;
};

// A band of rows at a time, so that a file larger than memory can be described too.
Statistics statisticsOf(ImageSource& source) {
  const ImageHeader& header = source.header();
  const Shape& shape = header.shape;
  const Index band = std::max<Index>(1, bandValues / (shape.width * header.planes()));
  const double top = clippingLevelOf(header.type, header.metadata);
  Statistics all;
  for (Index slice = 0; slice < shape.depth * header.timePoints; ++slice) {
    for (Index y = 0; y < shape.height; y += band) {
      const Region rows{0, y, slice % shape.depth, shape.width, std::min(band, shape.height - y)};
      const Image part = source.read(rows, slice / shape.depth);
      for (const double value : part.pixels) {
        ++(std::isfinite(value) ? all.finite : all.missing);
        if (!std::isfinite(value)) continue;
        all.least = std::min(all.least, value);
        all.greatest = std::max(all.greatest, value);
        all.sum += value;
        all.saturated += value >= top ? 1 : 0;
      }
    }
  }
  return all;
}

Json known(double measure) {
  return measure > 0 ? Json(measure) : Json();
}

// Null unless it is a JSON object. It comes from the file, so its size and its depth are bounded.
Json embeddedRecipe(const std::string& provenance) {
  constexpr std::size_t mostBytes = 100'000;
  constexpr int deepest = 8;
  if (provenance.size() >= mostBytes) return {};
  const auto isShallow = [](int depth, auto, const Json&) { return depth < deepest; };
  const Json recipe = Json::parse(provenance, isShallow, /*allow_exceptions=*/false);
  return recipe.is_object() ? recipe : Json();
}

Json fieldsOf(const ImageHeader& header, const Statistics& values) {
  const Metadata& metadata = header.metadata;
  const Optics& optics = metadata.optics;
  return {{"format", header.format},
          {"width", header.shape.width},
          {"height", header.shape.height},
          {"depth", header.shape.depth},
          {"channels", header.shape.channels},
          {"time_points", header.timePoints},
          {"colour", header.colour},
          {"alpha", header.alpha},
          {"type", sampleTypeName(header.type)},
          {"minimum", values.least},
          {"maximum", values.greatest},
          {"mean", values.sum / values.finite},
          {"missing", values.missing},
          {"saturated", values.saturated},
          {"spacing_nm",
           {{"x", known(metadata.spacingX)},
            {"y", known(metadata.spacingY)},
            {"z", known(metadata.spacingZ)}}},
          {"channel_names", metadata.channelNames},
          {"lossy", metadata.lossy},
          {"bottom_up", metadata.bottomUp},
          {"colour_profile", !metadata.colourProfile.empty()},
          {"fits_cards", metadata.fitsCards.size()},
          {"recipe", embeddedRecipe(metadata.provenance)},
          {"frame_interval_s", known(metadata.frameInterval)},
          {"white_level", known(metadata.whiteLevel)},
          {"exif", !metadata.exif.empty()},
          {"series", header.series.size() > 1 ? Json(header.series) : Json::array()},
          {"optics",
           {{"aperture", known(optics.aperture)},
            {"immersion_index", known(optics.immersionIndex)},
            {"wavelengths_nm", optics.wavelengths},
            {"excitations_nm", optics.excitations},
            {"pinholes_airy", optics.pinholes}}}};
}

std::string textOf(const ImageHeader& header, const Statistics& values) {
  const Metadata& metadata = header.metadata;
  std::string text;
  const auto line = [&](bool shown, std::string_view label, const std::string& value) {
    if (shown) text += fmt::format("{:<13}{}\n", label, value);
  };
  line(true, "Format", header.format + (metadata.lossy ? ", compressed with loss" : ""));
  line(true, "Size", describe(header.shape.withChannels(1)));
  std::string channels =
      header.colour ? "red, green and blue" : std::to_string(header.shape.channels);
  for (const std::string& name : metadata.channelNames) channels += ", " + quotedName(name);
  line(true, "Channels", channels + (header.alpha ? ", with alpha" : ""));
  line(header.timePoints > 1, "Time points", std::to_string(header.timePoints));
  line(true, "Type", std::string(sampleTypeName(header.type)));
  line(true, "Values",
       fmt::format("{:g} to {:g}, mean {:g}", values.least, values.greatest,
                   values.sum / values.finite));
  line(values.missing > 0, "Missing", fmt::format("{} values", values.missing));
  line(values.saturated > 0, "Saturated", fmt::format("{} values", values.saturated));
  line(metadata.spacingX > 0, "Pixel size",
       fmt::format("{:g} × {:g} nm", metadata.spacingX, metadata.spacingY));
  line(metadata.spacingZ > 0, "Slices", fmt::format("{:g} nm apart", metadata.spacingZ));
  line(metadata.frameInterval > 0, "Interval", fmt::format("{:g} s", metadata.frameInterval));
  line(metadata.optics.aperture > 0, "Objective",
       fmt::format("NA {:g}{}", metadata.optics.aperture,
                   metadata.optics.pinholes.empty() ? "" : ", confocal"));
  line(metadata.development.has_value(), "Light", "linear, as the sensor took it");
  line(!metadata.exif.empty(), "EXIF", "present");
  line(metadata.bottomUp, "Rows", "stored from the bottom up");
  line(!metadata.colourProfile.empty(), "Profile", "ICC colour profile");
  line(!metadata.fitsCards.empty(), "FITS header",
       fmt::format("{} cards", metadata.fitsCards.size()));
  line(metadata.provenance.starts_with('{'), "Recipe", "embedded; --json prints it");
  return text;
}

ExitCode runInfo(const Arguments& arguments) {
  Console console(arguments);
  const std::string input = arguments.text("input");
  const std::unique_ptr<ImageSource> source = openInput(input, readOptionsFrom(arguments));
  const Statistics values = statisticsOf(*source);
  if (values.finite == 0) {
    throw InputError(fmt::format("{} has no finite pixel.", quotedName(input)));
  }
  console.warn(source->header().warnings);
  console.result(textOf(source->header(), values), fieldsOf(source->header(), values));
  return exitDone;
}

}  // namespace

Command infoCommand() {
  return {"info",
          "Describe a picture",
          "Prints a picture's format, size, channels, type, range of values and calibration, as "
          "ProxLens reads them.",
          joined({{inputArgument("A path or sample:NAME."), seriesOption()}, Console::options()}),
          {"info stack.tif --json"},
          runInfo};
}

}  // namespace proxlens::cli
