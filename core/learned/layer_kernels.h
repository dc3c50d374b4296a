#pragma once

#include <cstdint>

#include "core/learned/feature_map.h"

// The vector code of the layers. Each call makes one batch of a layer's output, whose inputs,
// weights and products fit the second-level cache together.

namespace proxlens {

// Matrices of weights are stored as panels of this many columns, row after row within each panel.
// The channels of every map are a multiple of it.
constexpr Index panelColumns = 16;
// The rows of one matrix product: patches of a convolution, or cells of any other layer.
constexpr Index batchRows = 12;

// Winograd's F(4×4, 3×3) (Lavin and Gray, CVPR 2016) makes a patch of 4×4 cells from 6×6 products
// for each pair of channels, a quarter of what the direct sum takes.
constexpr Index patchSide = 4;
constexpr Index patchPoints = 36;
// Its points are 0, ∞ and these with both signs, which amplify round-off far less than 1 and 2 do.
// So the products can be of 16-bit integers, which every processor takes twice as fast as floats.
constexpr double nearPoint = 0.625, farPoint = 1.5;
// Each patch is scaled to fill that range. The sizes of a column's weights sum to at most twice
// this, so no sum of products overflows.
constexpr double greatestInteger = 32767;

// output = skip + f(weights · g(input) + bias), where f and g are max(·, 0) or the identity.
struct LayerWork {
  FeatureMap input;
  FeatureMap output;
  FeatureMap skip;  // Of the output's shape, or without values. It may be the output itself.
  const float* weights = nullptr;  // Of a convolution: the unit of each column, at each point.
  // Of a convolution: a matrix for each point, whose panels hold two rows side by side.
  const std::int16_t* integers = nullptr;
  const float* bias = nullptr;
  bool rectifiesInput = false;
  bool rectifiesOutput = false;
};

// The floats that one call needs for itself, in a layer of at most this many channels.
constexpr Index batchScratch(Index channels) {
  return 2 * patchPoints * (batchRows * channels + panelColumns);
}

// The patches from `first` on, counted row by row over the output.
void convolveBatch(const LayerWork& work, Index first, float* scratch);
// The cells from `first` on, counted row by row over the coarser of the two maps.
void denseBatch(const LayerWork& work, Index first, float* scratch);
void halveBatch(const LayerWork& work, Index first, float* scratch);
void doubleBatch(const LayerWork& work, Index first, float* scratch);

}  // namespace proxlens
