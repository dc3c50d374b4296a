#pragma once

#include "core/learned/layer.h"

namespace proxlens {

// A small U-Net that looks at two rough restorations of a picture and says where its sharp edges
// are. scripts/training/edge_network.py defines it, and docs/training.md tells how it was trained.
class EdgeNetwork {
 public:
  static constexpr Index inputs = 5;
  static constexpr Index outputs = 6;

  // For planes of this size, whose sides are multiples of 4.
  explicit EdgeNetwork(const Shape& plane);

  void apply(const Array<float>& input, Array<float>& output);

 private:
  // Two maps at half the resolution and two at a quarter, each inside a border of zeros.
  Array<float> fine_;
  Array<float> fineHidden_;
  Array<float> coarse_;
  Array<float> coarseHidden_;
  LayerRunner runner_;
};

}  // namespace proxlens
