#include "app/cli/shared_options.h"

#include <fmt/format.h>

#include <utility>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/choose/choose.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/files/recipe_file.h"
#include "core/workflow/tiles/memory_need.h"

namespace proxlens::cli {

std::vector<Option> joined(std::initializer_list<std::vector<Option>> groups) {
  std::vector<Option> options;
  for (const auto& group : groups) options.insert(options.end(), group.begin(), group.end());
  return options;
}

std::vector<std::string> namesIn(const Catalogue& catalogue) {
  std::vector<std::string> names;
  names.reserve(catalogue.entries.size());
  for (const Entry& entry : catalogue.entries) names.push_back(entry.name);
  return names;
}

std::string usageOf(const Catalogue& catalogue) {
  std::vector<std::string> forms;
  for (const Entry& entry : catalogue.entries) {
    if (entry.name == "auto") continue;
    std::string& form = forms.emplace_back(entry.name);
    char separator = ':';
    for (const Parameter& parameter : entry.parameters)
      form += std::exchange(separator, ',') + parameter.key + '=';
  }
  return listed(forms, "or");
}

std::vector<Option> recipeOptions() {
  return {
      {.name = "psf",
       .value = "PSF",
       .help = "The blur: auto (the default), a file, gaussian:sigma=, "
               "disk:radius=, motion:length=,angle=, box:size=, moffat:fwhm=,beta=, airy:radius=, "
               "born-wolf:na=,wavelength=,index=, gibson-lanni, confocal, or none. auto, stars, "
               "blind, and a bare disk or "
               "motion are estimated from the picture. Repeat it to give one for each channel.",
       .words = namesIn(psfCatalogue()),
       .repeats = true},
      {"psf-grid",
       "GRID",
       "How the blur varies across the frame. With a file, the kernels that it holds across and "
       "down, as in 3x3, or also in depth, as in 1x1x5. With stars, auto or blind, the grid to "
       "estimate, or auto for as fine a one as the picture supports. 1x1 keeps to one kernel, "
       "where auto and gibson-lanni might not.",
       {"auto", "1x1", "3x3", "5x5"}},
      {.name = "noise",
       .value = "NOISE",
       .help = "auto (the default), " + usageOf(noiseCatalogue()) +
               ", in the file's units. Once, or once for each channel.",
       .words = namesIn(noiseCatalogue()),
       .repeats = true},
      {.name = "prior",
       .value = "PRIOR",
       .help = "auto (the default), " + usageOf(priorCatalogue()) +
               ". A weight is a number, auto or discrepancy. Once, or once for each channel.",
       .words = namesIn(priorCatalogue()),
       .repeats = true},
      {"constraint", "CONSTRAINT", "nonnegative (the default), none, box:min=,max= or flux.",
       namesIn(constraintCatalogue())},
      {"boundary", "BOUNDARY",
       "What lies outside the frame: open (the default), reflective, periodic or zero.",
       namesIn(boundaryCatalogue())},
      {"method", "METHOD", "auto (the default), or one from 'proxlens-cli list methods'.",
       namesIn(methodCatalogue())},
      {"start", "FILE", "The first iterate: data (the default), flat, or a file."},
      {"iterations", "N", "Stop after this many iterations. The default follows the model."},
      {"tolerance", "T",
       "Stop once the objective moves by less than this fraction per iteration; 0 for never."},
      {"seconds", "S", "Stop after this much time in the solver."},
      {"precision", "PRECISION", "single (the default) or double.", {"single", "double"}},
      {"mask", "FILE",
       "Leave out of the fit the pixels that are not zero in this picture, or those under "
       "brush:RADIUS,X,Y,X,Y."},
      {"saturation", "LEVEL",
       "Take pixels from this level up as clipped. The default is a plateau at the picture's "
       "greatest value, or else the top of an integer file's range."},
      {"flaws",
       "FLAWS",
       "inspect (the default) looks for missing borders, hot pixels, a sky below zero and "
       "bleaching; "
       "inspect:missing=,outliers=,negative=,fading= overrules it with yes or no, and ignore skips "
       "it.",
       {"inspect", "ignore"}},
      {"star-width", "FWHM",
       "The width in pixels that stars are given, so that they stay round; 0 for none. The "
       "default is about half of their width in the data, where the PSF comes from stars."},
      {"star-strength", "SHARE",
       "How much of the sharpening the stars get, from 0 to 1. The default is 1."},
      {"nebula-strength", "SHARE", "The same for all that is not a star."},
      {"fusion",
       "KIND",
       "Let other blurs compete with the result at each place of a photograph. linear invents no "
       "detail. The default does so where the PSF, the prior and the method are left open.",
       {fusionNames.begin(), fusionNames.end()}},
      {"select", "MARKS",
       "Keep the restoration only on subjects and strokes, as in "
       "subject:X,Y/restore:R,X,Y,X,Y/leave:R,X,Y. The default is all."},
      {"strength", "FACTOR", "Multiply the change of the picture by 0 to 1.5. The default is 1."},
      {"binning", "N",
       "Solve on blocks of N by N pixels, which is quicker. The picture keeps its size. The "
       "default does so for a large photograph in which a wide blur was found; 1 never does."},
      {"kind",
       "KIND",
       "What the picture shows, for the automatic choices. The default tells it from the file and "
       "its content.",
       {"auto", "photograph", "sky", "planet", "micrograph", "other"}},
      {"stop-at", "N[,PART]",
       "Save iterate N of the run, whose limits stay as they are. An interrupted run's recipe has "
       "it."},
      {"axes", "AXES",
       "What the pages of the file are, slowest first: ZYX for slices, TYX for time points, CYX "
       "for "
       "channels, or with counts, as in T5Z8YX."},
      {"voxel", "XY[,Z]", "The size of a pixel, and the distance between slices, in nanometres."},
      {"mosaic",
       "PATTERN",
       "The Bayer pattern of a raw colour frame, or none. The default is the one in a FITS header.",
       {"auto", "none", "RGGB", "BGGR", "GRBG", "GBRG"}},
      {"keep-saturated", "", "Fit saturated pixels like any other."},
      {"linear-light", "",
       "Undo the file's tone curve, or else sRGB's, before solving, and apply it again after."},
      {"recipe", "FILE", "Take the settings from a saved recipe. Options override it."},
  };
}

std::vector<Option> regionOptions() {
  return {
      {"region", "X,Y,W,H", "Find the blur in this rectangle and restore only there, blended in."},
      {"crop", "", "Save only the region."}};
}

Recipe recipeFrom(const Arguments& arguments, std::string_view except) {
  std::vector<Setting> settings;
  if (!arguments.has("psf") && !arguments.has("recipe")) settings.push_back({"psf", "auto"});
  for (const std::string& name : settingNames()) {
    if (name == except) continue;
    for (const std::string& value : arguments.all(name)) settings.push_back({name, value});
  }
  Recipe recipe = overridden(
      arguments.has("recipe") ? readRecipe(arguments.text("recipe")) : Recipe(), settings);
  checkRecipe(recipe);
  return recipe;
}

Option threadsOption() {
  return {"threads", "N", "Use at most this many cores. The result does not depend on it."};
}

Option memoryOption() {
  return {"memory", "SIZE",
          "Use at most this much memory, such as 500M or 4G, by solving in overlapping tiles. "
          "Without it, tiles are used where the machine has too little free."};
}

Index memoryFrom(const Arguments& arguments) {
  return arguments.has("memory") ? parseMemorySize(arguments.text("memory")) : 0;
}

Option forceOption() {
  return {"force", "", "Replace files that exist."};
}

Option seriesOption() {
  return {"series", "SERIES",
          "Which picture to read from a file that holds several, by its name or its number from 1: "
          "an OME series, a stage position, a FITS image or a MATLAB variable."};
}

ReadOptions readOptionsFrom(const Arguments& arguments) {
  return {.series = arguments.text("series")};
}

Option stripMetadataOption() {
  return {"strip-metadata", "",
          "Leave out all that names a person, a place or a device: the EXIF, and most of a FITS "
          "header."};
}

Option keepLocationOption() {
  return {"keep-location", "", "Keep the picture's GPS position, which is otherwise left out."};
}

Option depthOption() {
  return {"depth",
          "DEPTH",
          "How to store the values: 8, 16, float or double. Counts that fit keep their units; "
          "otherwise white stays white.",
          {"8", "16", "float", "double"}};
}

Option qualityOption() {
  return {
      "quality", "N",
      fmt::format("The quality of a JPEG, from 1 to 100. The default is {}.", usualJpegQuality)};
}

WriteOptions writeOptionsFrom(const Arguments& arguments, Precision precision) {
  return {
      .depth = arguments.has("depth") ? parseDepth(arguments.text("depth")) : Depth::automatic,
      .doublePrecision = precision == Precision::float64,
      .force = arguments.has("force"),
      .stripMetadata = arguments.has("strip-metadata"),
      .keepLocation = arguments.has("keep-location"),
      .quality = static_cast<int>(arguments.integer("quality", 1, 100).value_or(usualJpegQuality))};
}

WriteOptions psfWriteOptionsFrom(const Arguments& arguments) {
  return {.doublePrecision = true, .force = arguments.has("force")};
}

Option requiredArgument(const std::string& name, const std::string& value, const std::string& help,
                        const std::vector<std::string>& words) {
  return {.name = name,
          .value = value,
          .help = help,
          .words = words,
          .positional = true,
          .required = true};
}

Option inputArgument(const std::string& help) {
  return requiredArgument("input", "INPUT", help);
}

Option outputOption(const std::string& help) {
  return {.name = "output", .value = "OUTPUT", .help = help, .letter = 'o', .required = true};
}

}  // namespace proxlens::cli
