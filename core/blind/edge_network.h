#pragma once

#include "core/blind/convolution_layer.h"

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
  Features packed_;  // The input, four pixels to one.
  Features fine_;    // At half the resolution.
  Features fineActive_;
  Features gathered_;  // The rest are at a quarter.
  Features coarse_;
  Features coarseActive_;
  Features coarseHidden_;
};

}  // namespace proxlens
