#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {

PsfKind diskKind() {
  Entry entry{
      "disk",
      "Disk (out of focus)",
      "An evenly lit disc, as from a lens that missed focus.",
      {{.key = "radius",
        .label = "Radius",
        .defaultValue = "auto",
        .minimum = 0.1,
        .maximum = 1000,
        .words = {"auto"},
        .slider = {0.5, 60, true},
        .unit = "px",
        .help = "Radius of the disc that a point of light has become. Auto fits it from the "
                "picture."}}};
  return {.entry = std::move(entry),
          .formula = [](const Choice& psf, const Shape&) { return diskPsf(*psf.number("radius")); },
          .estimator = PsfEstimator::spectrum,
          .fitted = {"radius"},
          .idealExtent = [](const Choice& psf) { return 2 * psf.number("radius").value_or(0); }};
}

}  // namespace proxlens
