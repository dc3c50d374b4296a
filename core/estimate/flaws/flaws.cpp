#include <fmt/format.h>

#include "core/estimate/flaws/flaw_kind.h"

namespace proxlens {

// Declares a kind and lists it, so that a kind needs no header.
#define PROXLENS_FLAW(kind)   \
  extern const FlawKind kind; \
  all.push_back(&(kind))

const std::vector<const FlawKind*>& flawKinds() {
  static const std::vector<const FlawKind*> kinds = [] {
    std::vector<const FlawKind*> all;
    // NOLINTBEGIN(readability-redundant-declaration): some have one in the header too.
    PROXLENS_FLAW(blankBorders);
    PROXLENS_FLAW(outlyingPixels);
    PROXLENS_FLAW(negativeSky);
    PROXLENS_FLAW(crowdedField);
    PROXLENS_FLAW(fadingSeries);
    PROXLENS_FLAW(seeingByColour);
    PROXLENS_FLAW(dimmedObjects);
    PROXLENS_FLAW(psfOffset);
    PROXLENS_FLAW(psfPosition);
    PROXLENS_FLAW(psfCentre);
    PROXLENS_FLAW(psfVoxel);
    PROXLENS_FLAW(psfRows);
    // NOLINTEND(readability-redundant-declaration)
    return all;
  }();
  return kinds;
}

std::string pixelsText(Index count) {
  return fmt::format("{} pixel{}", count, count == 1 ? "" : "s");
}

}  // namespace proxlens
