#pragma once

#include <span>
#include <stop_token>

#include "core/array/array.h"
#include "core/learned/layer_kernels.h"

namespace proxlens {

// The channels of a map that holds this many. The rest must be finite, and are written as zeros.
constexpr Index paddedChannels(Index channels) {
  return (channels + panelColumns - 1) / panelColumns * panelColumns;
}

// What the threads need while they run layers.
class LayerRunner {
 public:
  explicit LayerRunner(Index mostChannels, std::stop_token stop = {});

  // Calls the kernel for each batch of `rows`, on all cores. After a stop it does nothing.
  using Kernel = void (*)(const LayerWork&, Index, float*);
  void run(Kernel kernel, const LayerWork& work, Index rows);

 private:
  Array<float> scratch_;  // A row for each worker.
  std::stop_token stop_;
};

// A layer of a network, with its weights in the form that its kernel takes. It adds no border.
class Layer {
 public:
  enum class Kind {
    convolution,  // 3×3. The output lacks the input's outermost cells.
    dense,        // Each cell by itself.
    halving,      // Each 2×2 cells become one.
    doubling,     // Each cell becomes 2×2.
  };
  struct Form {
    Kind kind;
    Index inputs;
    Index outputs;
    bool biased = true;
    bool rectifiesInput = false;   // By max(·, 0).
    bool rectifiesOutput = false;  // After the bias.
  };
  enum class Order {
    byPlace,  // [row][column][input][output].
    // PyTorch's [output][input][row][column]. A halving is a 1×1 convolution after pixel_unshuffle,
    // and a doubling one before pixel_shuffle, which has a bias for each place too.
    byOutput,
  };

  // Takes its weights, and then any bias, from the front of `stored`.
  Layer(const Form& form, Order order, std::span<const float>& stored);

  // `skip` is added to the result, and may be the output itself. The input may not.
  void apply(const FeatureMap& input, const FeatureMap& output, LayerRunner& runner,
             const FeatureMap& skip = {}) const;

 private:
  Form form_;
  Array<float> weights_;
  Array<std::int16_t> integers_;
  Array<float> bias_;
};

}  // namespace proxlens
