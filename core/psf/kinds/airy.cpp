#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {

PsfKind airyKind() {
  Entry entry{"airy",
              "Airy (diffraction)",
              "A perfect round lens or mirror in focus.",
              {{.key = "radius",
                .label = "Radius",
                .defaultValue = "3",
                .minimum = 0.1,
                .maximum = 250,
                .slider = {1, 20, true},
                .unit = "px",
                .help = "Radius of the first dark ring: 1.22 wavelengths times the f-number."},
               formulaSize()},
              "Airy, Transactions of the Cambridge Philosophical Society 5, 283 (1835)"};
  return {
      .entry = std::move(entry),
      .formula = [](const Choice& psf,
                    const Shape&) { return airyPsf(*psf.number("radius"), countOf(psf, "size")); },
      .ofInstrument = true};
}

}  // namespace proxlens
