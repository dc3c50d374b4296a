#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {

PsfKind boxKind() {
  Entry entry{"box",
              "Box",
              "The mean over a square of pixels.",
              {{.key = "size",
                .label = "Size",
                .kind = Parameter::Kind::integer,
                .defaultValue = "5",
                .minimum = 1,
                .maximum = 2047,
                .slider = {1, 41},
                .unit = "px",
                .help = "Side of the square."}}};
  return {.entry = std::move(entry),
          .formula = [](const Choice& psf, const Shape&) { return boxPsf(countOf(psf, "size")); }};
}

}  // namespace proxlens
