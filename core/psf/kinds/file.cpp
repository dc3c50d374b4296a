#include "core/psf/kinds/parameters.h"

namespace proxlens {

PsfKind filePsf() {
  Entry entry{
      "file",
      "From a file",
      "A measured or computed PSF, as an image or a table of numbers.",
      {{.key = "path",
        .label = "File",
        .kind = Parameter::Kind::path,
        .help = "Any image file, or CSV or text. It is scaled to sum to 1, and its centre is "
                "the pixel ⌊size/2⌋."}}};
  return {.entry = std::move(entry), .fromFile = true};
}

}  // namespace proxlens
