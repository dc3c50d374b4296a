#pragma once

#include "core/estimate/flaws/flaw_kind.h"

namespace proxlens {

// A PSF that had a background was measured, so where it lies in its file means nothing. A clean
// kernel may be meant to shift the picture.
extern const FlawKind psfOffset;
extern const FlawKind psfPosition;

}  // namespace proxlens
