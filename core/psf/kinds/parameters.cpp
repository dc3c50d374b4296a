#include "core/psf/kinds/parameters.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/psf/pixel_scale.h"

namespace proxlens {

Parameter sizeParameter(const std::string& help) {
  return {.key = "size",
          .label = "Size",
          .kind = Parameter::Kind::integer,
          .defaultValue = "auto",
          .minimum = 1,
          .maximum = 4095,
          .words = {"auto"},
          .slider = {3, 101},
          .unit = "px",
          .help = help,
          .advanced = true};
}

Parameter formulaSize() {
  return sizeParameter("Width and height of the kernel. Auto holds nearly all of the light.");
}

Index countOf(const Choice& psf, std::string_view key) {
  return static_cast<Index>(psf.number(key).value_or(0));
}

Parameter lightParameter() {
  return {.key = "light",
          .label = "Light",
          .kind = Parameter::Kind::word,
          .defaultValue = "auto",
          .words = {"auto", "linear", "stored"},
          .help =
              "Whether the blur acted on the light before the sRGB curve, as in a camera, or "
              "on the values as they are stored. Auto tries both.",
          .advanced = true};
}

Parameter candidateParameter() {
  return {.key = "candidate",
          .label = "Candidate",
          .kind = Parameter::Kind::integer,
          .defaultValue = "auto",
          .minimum = 1,
          .maximum = 30,
          .words = {"auto"},
          .slider = {1, 14},
          .help = "Takes this one of the explanations that are found on the picture, unjudged.",
          .advanced = true};
}

std::vector<Parameter> microscopeParameters(const std::vector<Parameter>& own) {
  std::vector<Parameter> all{
      {.key = "na",
       .label = "Numerical aperture",
       .defaultValue = "1.4",
       .minimum = 0.01,
       .maximum = 2,
       .slider = {0.1, 1.5},
       .symbol = "NA",
       .help = "As engraved on the objective. It is less than the immersion index."},
      {.key = "wavelength",
       .label = "Wavelength",
       .defaultValue = "520",
       .minimum = 100,
       .maximum = 20000,
       .slider = {350, 800},
       .unit = "nm",
       .symbol = "λ",
       .help = "Of the emitted light: about 461 for DAPI, 510 for GFP, 610 for mCherry."},
      {.key = "index",
       .label = "Immersion index",
       .defaultValue = "1.515",
       .minimum = 1,
       .maximum = 2.5,
       .slider = {1, 1.6},
       .symbol = "n",
       .help = "Refractive index before the objective: air 1, water 1.33, oil 1.515."},
      {.key = "xy",
       .label = "Pixel size",
       .defaultValue = "auto",
       .minimum = 1,
       .maximum = 100000,
       .words = {"auto"},
       .slider = {20, 1000, true},
       .unit = "nm",
       .help = "Size of a pixel in the specimen. Auto takes it from the file."},
      {.key = "z",
       .label = "Slice spacing",
       .defaultValue = "auto",
       .minimum = 1,
       .maximum = 1000000,
       .words = {"auto"},
       .slider = {50, 5000, true},
       .unit = "nm",
       .help = "Distance between slices. Auto takes it from the file."},
      formulaSize(),
      {.key = "slices",
       .label = "Slices",
       .kind = Parameter::Kind::integer,
       .defaultValue = "auto",
       .minimum = 1,
       .maximum = 2047,
       .words = {"auto"},
       .slider = {1, 129},
       .help = "Depth of the kernel. For a widefield microscope auto is up to twice the "
               "stack's, to remove its haze; fewer are quicker.",
       .advanced = true}};
  all.insert(std::ranges::find(all, "xy", &Parameter::key), own.begin(), own.end());
  return all;
}

std::vector<Parameter> specimenParameters(std::vector<Parameter> own, const char* specimen,
                                          const char* depth) {
  own.push_back({.key = "specimen",
                 .label = "Specimen's index",
                 .defaultValue = specimen,
                 .minimum = 1,
                 .maximum = 2.5,
                 .words = {"same"},
                 .slider = {1.3, 1.6},
                 .symbol = "nₛ",
                 .help = "Refractive index of the specimen: water 1.33, cells 1.38, glycerol 1.47, "
                         "or the same as the immersion's."});
  own.push_back({.key = "depth",
                 .label = "Depth",
                 .defaultValue = depth,
                 .maximum = 1e6,
                 .slider = {0, 50000},
                 .unit = "nm",
                 .help = "How far under the coverslip the middle of the stack lies."});
  own.push_back(
      {.key = "order",
       .label = "Slices run",
       .kind = Parameter::Kind::word,
       .defaultValue = "inward",
       .words = {"inward", "outward"},
       .help =
           "Whether each slice lies deeper in the specimen than the last, or nearer the coverslip.",
       .advanced = true});
  return microscopeParameters(own);
}

void calibrateMicroscope(Choice& psf, const Shape& image, const Metadata& metadata) {
  const auto refuse = [&](const char* what, const char* example) {
    throw InputError(fmt::format(
        "{0} needs the {1}, and no file gives it. Give it in nanometres with `--psf {0}:{2}`.",
        psf.name(), what, example));
  };
  const auto doubt = [&](const char* what, const char* key, double given) {
    const bool small = given < 1;
    throw InputError(fmt::format(
        "The file gives a {0} of {1:g} nm, which no light microscope has. {2} Give it in "
        "nanometres, as in `--psf {3}:{4}={5:g}`.",
        what, given,
        small ? "Its unit is probably out by 1000."
              : "Its unit may be out by 1000, or it is the size of a printed dot.",
        psf.name(), key, small && given >= 1e-3 ? 1000 * given : 130));
  };
  if (!psf.number("xy")) {
    if (metadata.spacingX <= 0) refuse("pixel size", "xy=130,z=300");
    if (metadata.spacingX < 1 || metadata.spacingX > widestMicroscopePixel)
      doubt("pixel size", "xy", metadata.spacingX);
    psf.set("xy", metadata.spacingX);
  }
  if (!psf.number("z") && (image.width == 0 || image.depth > 1)) {
    if (metadata.spacingZ <= 0) refuse("distance between slices", "z=300");
    if (metadata.spacingZ < 1) doubt("distance between slices", "z", metadata.spacingZ);
    psf.set("z", metadata.spacingZ);
  }
}

Microscope microscopeOf(const Choice& psf) {
  const Microscope microscope{*psf.number("na"), *psf.number("wavelength"), *psf.number("index"),
                              *psf.number("xy"), psf.number("z").value_or(1)};
  if (microscope.aperture > microscope.index) {
    throw InputError(
        fmt::format("The numerical aperture ({:g}) cannot exceed the immersion index ({:g}). The "
                    "index is that of what lies before the objective, and not the specimen's: 1 "
                    "for air, 1.33 for water and 1.515 for oil.",
                    microscope.aperture, microscope.index));
  }
  return microscope;
}

Specimen specimenOf(const Choice& psf) {
  return {psf.number("specimen").value_or(*psf.number("index")), *psf.number("depth"),
          psf.text("order") == "inward"};
}

Shape sizedBy(const Choice& psf, Shape needed) {
  if (const Index size = countOf(psf, "size")) needed.width = needed.height = size;
  if (psf.number("slices") && needed.depth > 1) needed.depth = countOf(psf, "slices");
  return needed;
}

}  // namespace proxlens
