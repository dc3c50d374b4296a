#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {

PsfKind moffatKind() {
  Entry entry{
      "moffat",
      "Moffat (seeing)",
      "A star seen through the air: a core with wide wings.",
      {{.key = "fwhm",
        .label = "Width",
        .defaultValue = "3",
        .minimum = 0.1,
        .maximum = 250,
        .slider = {1, 20, true},
        .unit = "px",
        .symbol = "FWHM",
        .help = "Full width of a star at half its peak."},
       {.key = "beta",
        .label = "Wings",
        .defaultValue = "3",
        .minimum = 1.01,
        .maximum = 100,
        .slider = {1.5, 10, true},
        .symbol = "β",
        .help = "Smaller values put more light in the wings; large ones approach a Gaussian."},
       formulaSize()},
      "Moffat, Astronomy and Astrophysics 3, 455 (1969)"};
  return {.entry = std::move(entry),
          .formula =
              [](const Choice& psf, const Shape&) {
                return moffatPsf(*psf.number("fwhm"), *psf.number("beta"), countOf(psf, "size"));
              },
          .ofInstrument = true};
}

}  // namespace proxlens
