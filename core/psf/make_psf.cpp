// From a choice of the catalogue to its kernel.
#include <fmt/format.h>

#include "core/base/advice.h"
#include "core/base/error.h"
#include "core/psf/catalogue.h"
#include "core/psf/measured.h"
#include "core/psf/microscope.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

Index countOrAuto(const Choice& psf, std::string_view key) {
  return static_cast<Index>(psf.number(key).value_or(0));
}

// An image of no width is one that was not given.
bool isSinglePlane(const Shape& image) {
  return image.width > 0 && image.depth == 1;
}

void calibrateMicroscope(Choice& psf, const Shape& image, const Metadata& metadata) {
  const auto refuse = [&](const char* what, const char* field) {
    throw InputError(advice(
        fmt::format("{0} needs the {1}, and no file gives it. Add it in nanometres, as in "
                    "{0}:xy=130,z=300.",
                    psf.name(), what),
        fmt::format("This blur needs the {}, which the file does not give. Enter it under {}.",
                    what, field)));
  };
  if (!psf.number("xy")) {
    if (metadata.spacingX < 1 || metadata.spacingX > widestMicroscopePixel)
      refuse("pixel size", "Pixel size");
    psf.set("xy", metadata.spacingX);
  }
  if (!psf.number("z") && !isSinglePlane(image)) {
    if (metadata.spacingZ < 1) refuse("distance between slices", "Slice spacing");
    psf.set("z", metadata.spacingZ);
  }
}

Array<double> microscopePsf(const Choice& psf, const Shape& image) {
  const Microscope microscope{*psf.number("na"), *psf.number("wavelength"), *psf.number("index"),
                              *psf.number("xy"), psf.number("z").value_or(1)};
  if (microscope.aperture > microscope.index) {
    throw InputError(
        fmt::format("The numerical aperture ({:g}) cannot exceed the immersion index ({:g}). The "
                    "index is 1 for air, "
                    "1.33 for water and 1.515 for oil.",
                    microscope.aperture, microscope.index));
  }
  const auto sized = [&](Shape shape) {
    if (const Index size = countOrAuto(psf, "size")) shape.width = shape.height = size;
    if (psf.number("slices") && shape.depth > 1) shape.depth = countOrAuto(psf, "slices");
    return shape;
  };
  if (psf.name() == "born-wolf")
    return bornWolfPsf(microscope, sized(microscopeShape(microscope, image)));
  const Specimen specimen{psf.number("specimen").value_or(microscope.index), *psf.number("depth"),
                          psf.text("order") == "inward"};
  if (psf.name() == "gibson-lanni")
    return gibsonLanniPsf(microscope, specimen, sized(microscopeShape(microscope, image)));
  const Confocal confocal{*psf.number("excitation"), *psf.number("pinhole")};
  return confocalPsf(microscope, confocal, specimen,
                     sized(confocalShape(microscope, confocal, specimen, image)));
}

}  // namespace

Choice withCalibration(const Choice& psf, const Shape& image, const Metadata& metadata) {
  Choice calibrated = psf;
  if (isMicroscope(psf)) calibrateMicroscope(calibrated, image, metadata);
  if (psf.name() == "gaussian" && image.depth > 1 && !psf.number("sigma-z")) {
    const bool known = metadata.spacingX > 0 && metadata.spacingZ > 0;
    const double sigma = *psf.number("sigma") * (known ? metadata.spacingX / metadata.spacingZ : 1);
    calibrated.set("sigma-z", std::min(sigma, psf.entry().find("sigma-z")->maximum));
  }
  return calibrated;
}

Array<double> makePsf(const Choice& psf, const Shape& image, const Metadata& metadata) {
  if (sourceOf(psf) != PsfSource::formula) {
    std::string remedy;
    if (psf.name() == "disk")
      remedy = advice(" Give its radius, as in disk:radius=5.", " Enter its radius.");
    if (psf.name() == "motion")
      remedy = advice(" Give both values, as in motion:length=15,angle=0.",
                      " Enter its length and its angle.");
    throw InputError(fmt::format("The PSF '{}' comes from a {}, not from a formula.{}",
                                 advice(psf.toString(), psf.entry().title),
                                 psf.name() == "file" ? "file" : "blurred picture", remedy));
  }
  const Choice choice = withCalibration(psf, image, metadata);
  const std::string& name = choice.name();
  const auto number = [&](std::string_view key) { return *choice.number(key); };
  if (name == "gaussian") {
    return gaussianPsf(number("sigma"), countOrAuto(choice, "size"),
                       isSinglePlane(image) ? 0 : choice.number("sigma-z").value_or(0));
  }
  if (name == "disk") return diskPsf(number("radius"));
  if (name == "motion") return motionPsf(number("length"), number("angle"));
  if (name == "box") return boxPsf(countOrAuto(choice, "size"));
  if (name == "moffat")
    return moffatPsf(number("fwhm"), number("beta"), countOrAuto(choice, "size"));
  if (name == "airy") return airyPsf(number("radius"), countOrAuto(choice, "size"));
  if (isMicroscope(choice)) return microscopePsf(choice, image);
  return boxPsf(1);
}

}  // namespace proxlens
