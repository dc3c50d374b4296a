#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {

PsfKind noPsf() {
  Entry entry{"none", "No blur", "Only noise is removed."};
  return {.entry = std::move(entry),
          .formula = [](const Choice&, const Shape&) { return boxPsf(1); },
          .point = true};
}

}  // namespace proxlens
