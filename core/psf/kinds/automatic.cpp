#include "core/psf/kinds/parameters.h"

namespace proxlens {

PsfKind automaticPsf() {
  Entry entry{
      "auto",
      "Find it for me",
      "Tries shake, missed focus, a streak and softness, and takes the one that convinces, or "
      "none. For a FITS frame it means stars, and for a stack its optics.",
      {lightParameter(), candidateParameter()}};
  return {.entry = std::move(entry), .estimator = PsfEstimator::search};
}

}  // namespace proxlens
