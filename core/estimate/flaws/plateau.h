#pragma once

#include <optional>

#include "core/estimate/survey/piece_reader.h"

namespace proxlens {

struct Plateau {
  double level = 0;
  Index pixels = 0;
};

// The greatest value, where so many neighbouring pixels share it that a camera must have clipped
// them.
std::optional<Plateau> findPlateau(PieceReader& picture, const FlawMap& marks);

}  // namespace proxlens
