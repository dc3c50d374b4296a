#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {

PsfKind motionKind() {
  Entry entry{"motion",
              "Motion",
              "A straight streak, as from a camera or subject moving steadily.",
              {{.key = "length",
                .label = "Length",
                .defaultValue = "auto",
                .minimum = 1,
                .maximum = 2000,
                .words = {"auto"},
                .slider = {1, 100},
                .unit = "px",
                .help = "Length of the streak. Auto fits it from the picture."},
               {.key = "angle",
                .label = "Angle",
                .defaultValue = "auto",
                .minimum = -360,
                .maximum = 360,
                .words = {"auto"},
                .slider = {0, 180},
                .unit = "°",
                .help = "Direction of the streak, anticlockwise from the horizontal with the first "
                        "row on top. Auto fits it from the picture."}}};
  return {.entry = std::move(entry),
          .formula =
              [](const Choice& psf, const Shape&) {
                return motionPsf(*psf.number("length"), *psf.number("angle"));
              },
          .estimator = PsfEstimator::spectrum,
          .fitted = {"length", "angle"},
          .idealExtent = [](const Choice& psf) { return psf.number("length").value_or(0); }};
}

}  // namespace proxlens
