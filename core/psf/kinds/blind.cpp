#include "core/psf/kinds/parameters.h"

namespace proxlens {

PsfKind blindPsf() {
  Entry entry{
      "blind",
      "Any shape (blind)",
      "A kernel of any shape and size, estimated from the picture alone.",
      {{.key = "size",
        .label = "Greatest size",
        .kind = Parameter::Kind::integer,
        .defaultValue = "auto",
        .minimum = 3,
        .maximum = 255,
        .words = {"auto"},
        .slider = {9, 101},
        .unit = "px",
        .help = "No kernel that is found is wider or higher than this. Auto sets no limit.",
        .advanced = true},
       lightParameter(),
       candidateParameter()},
      "Schuler, Hirsch, Harmeling and Schölkopf, Learning to Deblur, arXiv 1406.7444; Levin, "
      "Weiss, Durand and Freeman, CVPR (2011), and Wipf and Zhang, JMLR 15, 3595 (2014)"};
  return {.entry = std::move(entry), .estimator = PsfEstimator::search, .freeKernel = true};
}

}  // namespace proxlens
