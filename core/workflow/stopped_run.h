#pragma once

#include "core/restore/restore.h"

namespace proxlens {

// Whether it was stopped before its first iteration. Its picture is then the data, and its PSF and
// recipe may be first guesses, so none of it is saved or kept.
inline bool stoppedAtStart(const Result& result) {
  return result.reason == StopReason::stopped && result.total.iteration == 0;
}

}  // namespace proxlens
