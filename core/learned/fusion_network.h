#pragma once

#include <array>

#include "core/learned/layer.h"

namespace proxlens {

// The layers of scripts/training/fusion_network.py, with room for one tile. It sees a grey picture,
// with white at 1, and the change that each candidate would make to it.
class FusionNetwork {
 public:
  static constexpr std::array radii{1.2, 1.8, 2.6, 3.6, 4.8, 6.3, 8.2};
  static constexpr Index discs = radii.size();
  static constexpr Index cell = 4;     // The maps have a value for each square of this side.
  static constexpr Index period = 16;  // The sides of a tile are multiples of it.
  // The candidates after the discs. Each may be absent, and its change is then zero.
  static constexpr Index streak = discs, solved = discs + 1, coarser = discs + 2;
  static constexpr Index candidates = discs + 3;
  using Offered = std::array<bool, candidates - discs>;
  // The kinds of blur. The discs lie between the first two.
  static constexpr Index sharp = 0, wide = discs + 1, moved = discs + 2;
  static constexpr Index kinds = discs + 3;

  struct Maps {
    Array<float> shares;   // A channel for each candidate. What they leave of 1 is the data's.
    Array<float> chances;  // A channel for each kind of blur.
    // Where something moved: the length times the cosine and the sine of twice the angle, with y
    // running down.
    Array<float> movement;
  };

  FusionNetwork(const Shape& tile, const std::stop_token& stop);
  static double bytesFor(const Shape& tile);

  // Both mean nothing after a stop.
  Maps judge(const Array<float>& data, const Array<float>& changes, const Offered& offered);
  // Improves the sum of the changes times their shares. It goes on from the last `judge`.
  void correct(const Array<float>& data, Array<float>& change);

 private:
  // Each map has a border of one cell.
  struct Scale {
    Array<float> map, hidden;
  };
  class Pass;

  std::array<Scale, 4> scales_;  // From half the size down.
  Array<float> strip_;           // Some rows of an input or an output.
  LayerRunner runner_;
};

// A map of the network's cells, interpolated linearly to each pixel of one row.
void interpolateCells(const Array<float>& map, Index channel, Index y, std::span<float> row);

}  // namespace proxlens
