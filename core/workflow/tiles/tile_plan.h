#pragma once

#include <array>
#include <vector>

#include "core/model/blur.h"
#include "core/recipe/recipe.h"

namespace proxlens {

// One tile along one axis.
struct TileSpan {
  Index begin = 0;  // What is solved. On a periodic axis it may reach beyond the frame.
  Index end = 0;
  // Data is withheld this far in from each end, which leaves a cut edge open whatever the boundary.
  Index withheldBefore = 0;
  Index withheldAfter = 0;
  Index keptBegin = 0;  // What goes into the result, inside the frame.
  // One for each kept pixel. Where neighbours overlap, theirs add up to 1.
  std::vector<double> weights;
};

struct Tile {
  std::array<TileSpan, 3> spans;

  Region solved() const;
  Region kept() const;
};

// Cuts a picture into overlapping tiles, each of which can be solved within a budget of memory.
class TilePlan {
 public:
  // `part` is the shape of the channels that are solved together.
  TilePlan(const Shape& part, const Blur& blur, const Recipe& recipe);

  // Takes the cut with the least work that fits; false where none does.
  bool fit(double budget);
  double leastBudget() const;

  Index count() const { return counts_[0] * counts_[1] * counts_[2]; }
  Tile tile(Index index) const;

 private:
  using Counts = std::array<Index, 3>;

  std::vector<Counts> cuts() const;
  Shape tileShape(const Counts& counts) const;
  TileSpan span(int axis, Index index) const;

  Shape part_;
  Shape psf_;
  Recipe recipe_;
  bool periodic_;
  Index alignment_ = 1;
  Counts margins_{};
  Counts withheld_{};
  Counts counts_{1, 1, 1};
};

}  // namespace proxlens
