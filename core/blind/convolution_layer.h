#pragma once

#include <span>

#include "core/array/array.h"
#include "core/base/function_ref.h"

namespace proxlens {

// A picture of many channels, each pixel's channels side by side, inside a border of zeros.
class Features {
 public:
  Features(Index width, Index height, Index channels);

  Index width() const { return width_; }
  Index height() const { return values_.shape().height - 3; }
  Index channels() const { return channels_; }
  // The first pixel of a row. Rows and pixels from −1 may be read.
  float* row(Index y) { return values_.row(y + 1) + channels_; }
  const float* row(Index y) const { return values_.row(y + 1) + channels_; }

 private:
  Index width_;
  Index channels_;
  Array<float> values_;
};

// One layer of a convolutional network, with a square kernel of side 1 or 3.
class ConvolutionLayer {
 public:
  // Takes its weights, as [output][input][y][x], and then its biases from the front of `stored`.
  ConvolutionLayer(std::span<const float>& stored, Index inputs, Index outputs, Index side);

  // Values for each pixel of a row that `apply` hands over: the outputs, and then some padding.
  Index stride() const { return biases_.size(); }
  // Calls take(y, row) for each row of the result, from several threads.
  void apply(const Features& input, FunctionRef<void(Index y, const float* row)> take) const;

 private:
  Index side_;
  Array<float> weights_;  // [y][x][input][output].
  Array<float> biases_;
};

}  // namespace proxlens
