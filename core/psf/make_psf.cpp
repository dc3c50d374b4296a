// From a choice of the catalogue to its kernel.
#include <fmt/core.h>

#include "core/base/error.h"
#include "core/psf/born_wolf.h"
#include "core/psf/catalogue.h"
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

// Files also give the size of a printed dot, 1/2400 inch or more, which says nothing of the optics.
constexpr double widestMicroscopePixel = 10000;

void calibrateMicroscope(Choice& psf, const Shape& image, const Metadata& metadata) {
  if (!psf.number("xy")) {
    if (metadata.spacingX < 1 || metadata.spacingX > widestMicroscopePixel) {
      throw InputError(
          "born-wolf needs the pixel size, and no file gives it. Add it in nanometres, as in "
          "born-wolf:xy=130,z=300.");
    }
    psf.set("xy", metadata.spacingX);
  }
  if (!psf.number("z") && !isSinglePlane(image)) {
    if (metadata.spacingZ < 1) {
      throw InputError(
          "born-wolf needs the distance between slices, and no file gives it. Add it in "
          "nanometres, as in born-wolf:xy=130,z=300.");
    }
    psf.set("z", metadata.spacingZ);
  }
}

Array<double> microscopePsf(const Choice& psf, const Shape& image) {
  const Microscope microscope{*psf.number("na"), *psf.number("wavelength"), *psf.number("index"),
                              *psf.number("xy"), psf.number("z").value_or(1)};
  if (microscope.aperture > microscope.index) {
    throw InputError(fmt::format(
        "born-wolf: na ({:g}) cannot exceed the immersion index ({:g}). The index is 1 for air, "
        "1.33 for water and 1.515 for oil.",
        microscope.aperture, microscope.index));
  }
  Shape shape = bornWolfShape(microscope, image);
  if (const Index size = countOrAuto(psf, "size")) shape.width = shape.height = size;
  if (psf.number("slices") && shape.depth > 1) shape.depth = countOrAuto(psf, "slices");
  return bornWolfPsf(microscope, shape);
}

}  // namespace

Choice withCalibration(const Choice& psf, const Shape& image, const Metadata& metadata) {
  Choice calibrated = psf;
  if (psf.name() == "born-wolf") calibrateMicroscope(calibrated, image, metadata);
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
    if (psf.name() == "disk") remedy = " Give its radius, as in disk:radius=5.";
    if (psf.name() == "motion") remedy = " Give both values, as in motion:length=15,angle=0.";
    throw InputError(fmt::format("The PSF '{}' comes from a {}, not from a formula.{}",
                                 psf.toString(), psf.name() == "file" ? "file" : "blurred picture",
                                 remedy));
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
  if (name == "born-wolf") return microscopePsf(choice, image);
  return boxPsf(1);
}

}  // namespace proxlens
