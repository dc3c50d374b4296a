#include <algorithm>

#include "core/base/error.h"
#include "core/psf/catalogue.h"
#include "core/restore/choose/blur.h"

namespace proxlens {

std::optional<Reasoned<Choice>> instrumentPsf(const ImageHeader& header, PictureKind kind,
                                              Index channel) {
  if (kind == PictureKind::sky) {
    return Reasoned<Choice>{
        choiceOf(starsPsf),
        {"sky-frame", "The picture shows the sky, whose stars are pictures of the PSF."}};
  }
  if (kind == PictureKind::planet) {
    return Reasoned<Choice>{
        choiceOf(seeingPsf),
        {"planet", "The Moon, the Sun and planets show no stars, so the seeing is fitted."}};
  }
  if (kind != PictureKind::micrograph) return std::nullopt;
  const Optics& optics = header.metadata.optics;
  const auto of = [&](const std::vector<double>& values) {
    return channel < std::ssize(values) ? values[channel] : 0;
  };
  const double wavelength = of(optics.wavelengths);
  const bool calibrated = header.shape.depth > 1 || header.metadata.spacingX >= 1;
  if (calibrated && optics.aperture > 0 && optics.immersionIndex > 0 && wavelength > 0) {
    const double pinhole = of(optics.pinholes);
    Choice psf = choiceOf(pinhole > 0 ? confocalKind : gibsonLanniKind);
    psf.set("na", optics.aperture)
        .set("wavelength", wavelength)
        .set("index", optics.immersionIndex);
    // Files give neither the specimen's index nor its depth, so no aberration is assumed.
    psf.set("specimen", "same").set("depth", 0.0);
    if (pinhole > 0) {
      // Most dyes emit at a wavelength some 6 % longer than the one that excites them.
      psf.set("pinhole", std::min(pinhole, psf.entry().find("pinhole")->maximum))
          .set("excitation",
               of(optics.excitations) > 0 ? of(optics.excitations) : std::round(wavelength / 1.06));
    }
    return Reasoned<Choice>{psf, {"optics", "The file gives the optics of its microscope."}};
  }
  if (header.shape.depth == 1) return std::nullopt;
  throw InputError(
      "The blur of a stack follows from the optics of its microscope, which this file does not "
      "give in full: the aperture, the immersion and the wavelength. Give them with `--psf "
      "gibson-lanni:na=1.4,wavelength=520,index=1.515,specimen=same` or `--psf "
      "confocal:pinhole=1`, or give a measured PSF, or use `--psf stars` if the stack holds beads. "
      "If the pages are time points, use `--axes TYX`.");
}

std::optional<Reasoned<Choice>> nextBestPsf(const Choice& tried) {
  if (!isFromStars(tried)) return std::nullopt;
  return Reasoned<Choice>{
      choiceOf(seeingPsf),
      {"no-stars", "No star of the picture can serve as its PSF, so the seeing is fitted."}};
}

}  // namespace proxlens
