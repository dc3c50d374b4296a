#include "core/psf/kinds/parameters.h"

namespace proxlens {
namespace {

Array<double> confocalKernel(const Choice& psf, const Shape& image) {
  const Microscope microscope = microscopeOf(psf);
  const Specimen specimen = specimenOf(psf);
  const Confocal confocal{*psf.number("excitation"), *psf.number("pinhole")};
  return confocalPsf(microscope, confocal, specimen,
                     sizedBy(psf, confocalShape(microscope, confocal, specimen, image)));
}

}  // namespace

PsfKind confocalKind() {
  Entry entry{"confocal", "Confocal microscope",
              "A laser-scanning microscope in three dimensions, from its optics and its pinhole.",
              specimenParameters({{.key = "excitation",
                                   .label = "Laser",
                                   .defaultValue = "488",
                                   .minimum = 100,
                                   .maximum = 20000,
                                   .slider = {350, 800},
                                   .unit = "nm",
                                   .help = "The wavelength that excites the dye."},
                                  {.key = "pinhole",
                                   .label = "Pinhole",
                                   .defaultValue = "1",
                                   .maximum = 30,
                                   .slider = {0, 5},
                                   .unit = "AU",
                                   .help = "Its diameter in Airy units: 1.22 times the emitted "
                                           "wavelength over the aperture."}},
                                 "same", "0")};
  return {.entry = std::move(entry),
          .formula = confocalKernel,
          .calibrate = calibrateMicroscope,
          .ofInstrument = true,
          .ofMicroscope = true,
          .ofSpecimen = true};
}

}  // namespace proxlens
