#pragma once

#include "core/recipe/recipe.h"

namespace proxlens {

// What the request left open, and so what may change where the result fails a check.
struct Leeway {
  bool blur = false;
  bool weight = false;
  bool rest = false;  // The noise, the weight and the limits are all automatic.
};

// `holdsKernel` says that the caller or a saved recipe has supplied the blur.
Leeway leewayOf(const Recipe& request, bool holdsKernel);

}  // namespace proxlens
