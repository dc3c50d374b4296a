#include "core/psf/kinds/parameters.h"

namespace proxlens {
namespace {

Array<double> gibsonLanniKernel(const Choice& psf, const Shape& image) {
  const Microscope microscope = microscopeOf(psf);
  return gibsonLanniPsf(microscope, specimenOf(psf),
                        sizedBy(psf, microscopeShape(microscope, image)));
}

}  // namespace

PsfKind gibsonLanniKind() {
  Entry entry{
      "gibson-lanni", "Gibson–Lanni (deep widefield)",
      "A widefield microscope that looks into a specimen of another refractive index, which "
      "draws the blur out to one side.",
      specimenParameters({}, "1.33", "2000"),
      "Gibson and Lanni, Journal of the Optical Society of America A 9, 154 (1992)"};
  return {.entry = std::move(entry),
          .formula = gibsonLanniKernel,
          .calibrate = calibrateMicroscope,
          .ofInstrument = true,
          .ofMicroscope = true,
          .ofSpecimen = true};
}

}  // namespace proxlens
