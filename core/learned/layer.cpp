#include "core/learned/layer.h"

#include <stdexcept>
#include <utility>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

std::span<const float> takeFront(std::span<const float>& stored, Index count) {
  if (std::ssize(stored) < count) throw std::logic_error("A network's weights are cut short.");
  return std::exchange(stored, stored.subspan(count)).first(count);
}

// A matrix as panels, from weight(row, column).
template <class Weight>
void packPanels(Index rows, Index columns, const Weight& weight, float* packed) {
  for (Index first = 0; first < columns; first += panelColumns) {
    for (Index row = 0; row < rows; ++row) {
      for (Index i = 0; i < panelColumns; ++i) *packed++ = weight(row, first + i);
    }
  }
}

// G g Gᵀ of each 3×3 kernel g: one matrix for each point, with y running fastest.
template <class Tap>
Array<float> atWinogradPoints(const Tap& tapAt, Index inputs, Index outputs) {
  constexpr double spread[6][3] = {{1. / 4, 0, 0},
                                   {-1. / 6, -1. / 6, -1. / 6},
                                   {-1. / 6, 1. / 6, -1. / 6},
                                   {1. / 24, 1. / 12, 1. / 6},
                                   {1. / 24, -1. / 12, 1. / 6},
                                   {0, 0, 1}};
  Array<float> packed(Shape{inputs * outputs, patchPoints});
  for (Index point = 0; point < patchPoints; ++point) {
    double shares[9];
    for (Index tap = 0; tap < 9; ++tap) {
      shares[tap] = spread[point % 6][tap / 3] * spread[point / 6][tap % 3];
    }
    const auto weight = [&](Index input, Index output) {
      double sum = 0;
      for (Index tap = 0; tap < 9; ++tap) sum += shares[tap] * tapAt(tap, input, output);
      return static_cast<float>(sum);
    };
    packPanels(inputs, outputs, weight, packed.row(point));
  }
  return packed;
}

}  // namespace

LayerRunner::LayerRunner(Index mostChannels, std::stop_token stop)
    : scratch_(Shape{batchScratch(mostChannels), workerCapacity()}), stop_(std::move(stop)) {}

void LayerRunner::run(Kernel kernel, const LayerWork& work, Index rows) {
  parallelFor((rows + batchRows - 1) / batchRows, [&](Index batch, int worker) {
    if (!stop_.stop_requested()) kernel(work, batch * batchRows, scratch_.row(worker));
  });
}

Layer::Layer(const Form& form, Order order, std::span<const float>& stored) : form_(form) {
  const Index places = form.kind == Kind::convolution ? 9 : form.kind == Kind::dense ? 1 : 4;
  const Index outputPlaces = form.kind == Kind::doubling ? 4 : 1;
  const std::span<const float> taps = takeFront(stored, places * form.inputs * form.outputs);
  const auto tapAt = [&](Index place, Index input, Index output) {
    if (input >= form.inputs || output >= form.outputs) return 0.0F;
    if (order == Order::byPlace) return taps[(place * form.inputs + input) * form.outputs + output];
    if (form.kind == Kind::doubling) return taps[(output * places + place) * form.inputs + input];
    return taps[(output * form.inputs + input) * places + place];
  };
  const Index inputs = paddedChannels(form.inputs);
  const Index outputs = paddedChannels(form.outputs);
  if (form.kind == Kind::convolution) {
    weights_ = atWinogradPoints(tapAt, inputs, outputs);
  } else {
    // The four places stand below one another in a halving, and side by side in a doubling.
    const auto weight = [&](Index row, Index column) {
      return tapAt(row / inputs + column / outputs, row % inputs, column % outputs);
    };
    weights_ = Array<float>(Shape{places * inputs * outputs});
    packPanels(places / outputPlaces * inputs, outputPlaces * outputs, weight, weights_.data());
  }
  const std::span<const float> bias =
      takeFront(stored, form.biased ? outputPlaces * form.outputs : 0);
  bias_ = Array<float>(Shape{outputs, outputPlaces});
  for (Index i = 0; i < std::ssize(bias); ++i) bias_(i / outputPlaces, i % outputPlaces) = bias[i];
}

void Layer::apply(const FeatureMap& input, const FeatureMap& output, LayerRunner& runner,
                  const FeatureMap& skip) const {
  const LayerWork work{.input = input,
                       .output = output,
                       .skip = skip,
                       .weights = weights_.data(),
                       .bias = bias_.data(),
                       .rectifiesInput = form_.rectifiesInput,
                       .rectifiesOutput = form_.rectifiesOutput};
  const auto patches = [](Index cells) { return (cells + patchSide - 1) / patchSide; };
  switch (form_.kind) {
    case Kind::convolution:
      return runner.run(convolveBatch, work, patches(output.width) * patches(output.height));
    case Kind::dense: return runner.run(denseBatch, work, output.width * output.height);
    case Kind::halving: return runner.run(halveBatch, work, output.width * output.height);
    case Kind::doubling: return runner.run(doubleBatch, work, input.width * input.height);
  }
}

}  // namespace proxlens
