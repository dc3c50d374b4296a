#pragma once

#include <optional>

#include "core/blind/judge/rivals.h"

namespace proxlens {

// Which blurs that vary are looked for.
struct VariationSearch {
  std::optional<Shape> grid;  // Where it is given, neither is given up.
  std::optional<int> number;  // Only the candidate with this number is wanted.
  bool roll = true;
  bool corners = true;
};

// Adds two rivals, which start from the best of the judged ones: a camera that also rolled, and a
// lens that softens towards the corners. One that was given up, or not tried, has no kernel.
void addVaryingRivals(Rivals& rivals, const Scene& scene, const VariationSearch& search,
                      const Progress& progress);

}  // namespace proxlens
