#include "core/psf/kinds/parameters.h"

namespace proxlens {

PsfKind automaticPsf() {
  Entry entry{
      "auto",
      "Auto",
      "Tries shake, missed focus, a streak and softness, and takes the one that convinces, or "
      "none. For the sky it means stars, for a planet seeing, and for a stack its optics.",
      {lightParameter(), candidateParameter()}};
  return {.entry = std::move(entry), .estimator = PsfEstimator::search};
}

}  // namespace proxlens
