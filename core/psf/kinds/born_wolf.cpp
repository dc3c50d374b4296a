#include "core/psf/kinds/parameters.h"

namespace proxlens {
namespace {

Array<double> bornWolfKernel(const Choice& psf, const Shape& image) {
  const Microscope microscope = microscopeOf(psf);
  return bornWolfPsf(microscope, sizedBy(psf, microscopeShape(microscope, image)));
}

}  // namespace

PsfKind bornWolfKind() {
  Entry entry{"born-wolf", "Born–Wolf (widefield)",
              "A widefield fluorescence microscope in three dimensions, from its optics.",
              microscopeParameters(),
              "Born and Wolf, Principles of Optics, 7th edition (1999), section 8.8"};
  return {.entry = std::move(entry),
          .formula = bornWolfKernel,
          .calibrate = calibrateMicroscope,
          .ofInstrument = true,
          .ofMicroscope = true};
}

}  // namespace proxlens
