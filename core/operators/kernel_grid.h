#pragma once

#include <array>
#include <cmath>
#include <span>

#include "core/operators/share_maps.h"

namespace proxlens {

// Evenly spaced nodes along one axis. The first and the last lie on these pixels of the frame.
struct NodeAxis {
  Index count = 1;
  double first = 0;
  double last = 0;
  bool wraps = false;  // The frame is a tile that reaches round the edge of a periodic picture.

  // From 0 at the first node to count − 1 at the last. Beyond them the blur stays as it is there.
  double placeOf(double pixel) const {
    if (last <= first) return static_cast<double>(count - 1) / 2;
    const double period = last - first + 1;
    if (wraps) pixel -= period * std::floor((pixel - first + 0.5) / period);
    return std::clamp((pixel - first) / (last - first), 0.0, 1.0) * static_cast<double>(count - 1);
  }
  double pixelOf(Index node) const {
    return count > 1 ? std::lerp(first, last, static_cast<double>(node) / (count - 1.0)) : first;
  }
  bool operator==(const NodeAxis&) const = default;
};

// A node's share of the light at a place on its axis. The shares of all nodes sum to 1.
inline double shareOf(Index node, double place) {
  return std::max(1 - std::abs(place - static_cast<double>(node)), 0.0);
}

// A blur that varies: Hx = Σ kᵢ ∗ (wᵢ x), where wᵢ is the product of node i's shares along the axes
// (Nagy and O'Leary, 1998; Hirsch, Sra, Schölkopf and Harmeling, 2010). Light is shared out where
// it comes from, so none is gained or lost (Denis, Thiébaut, Soulez, Becker and Mourya, 2015).
struct KernelGrid {
  std::array<NodeAxis, 3> axes;
  std::span<const Array<double>> kernels;  // Of one shape; row by row, and then by depth.
  ShareMaps shares{};  // Where there are any, they are the wᵢ, and the axes mean nothing.

  Index nodeAt(Index x, Index y, Index z) const {
    return (z * axes[1].count + y) * axes[0].count + x;
  }
};

}  // namespace proxlens
