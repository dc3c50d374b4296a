#include "core/learned/layer.h"

#include <cmath>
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

// G along one axis.
std::array<double, 6> atPoints(double first, double second, double third) {
  constexpr double near = nearPoint * nearPoint, far = farPoint * farPoint;
  const auto at = [&](double point, double other) {
    const double square = point * point;
    return (first + point * second + square * third) / (2 * square * (square - other));
  };
  return {first / (near * far), at(nearPoint, far),  at(-nearPoint, far),
          at(farPoint, near),   at(-farPoint, near), third};
}

// G g Gᵀ of the 3×3 kernel g of each input, with y running fastest among the points.
template <class Tap>
Array<double> atWinogradPoints(const Tap& tapAt, Index inputs) {
  Array<double> values(Shape{inputs, patchPoints});
  for (Index input = 0; input < inputs; ++input) {
    std::array<std::array<double, 6>, 3> rows{};
    for (Index y = 0; y < 3; ++y)
      rows[y] = atPoints(tapAt(3 * y, input), tapAt(3 * y + 1, input), tapAt(3 * y + 2, input));
    for (Index x = 0; x < 6; ++x) {
      const std::array<double, 6> column = atPoints(rows[0][x], rows[1][x], rows[2][x]);
      for (Index y = 0; y < 6; ++y) values(input, 6 * x + y) = column[y];
    }
  }
  return values;
}

// Rounds one column of a matrix into its panel, and returns its unit.
float packIntegers(std::span<const double> column, std::int16_t* packed) {
  double sum = 0, greatest = 1e-30;
  for (const double weight : column) {
    sum += std::abs(weight);
    greatest = std::max(greatest, std::abs(weight));
  }
  const Index rows = std::ssize(column);
  const double unit = std::max(greatest / greatestInteger, sum / (2 * greatestInteger - rows));
  for (Index row = 0; row < rows; ++row)
    packed[row / 2 * 2 * panelColumns + row % 2] =
        static_cast<std::int16_t>(std::lrint(column[row] / unit));
  return static_cast<float>(unit);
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
    weights_ = Array<float>(Shape{outputs, patchPoints});
    integers_ = Array<std::int16_t>(Shape{inputs * outputs, patchPoints});
    for (Index output = 0; output < outputs; ++output) {
      const Array<double> values = atWinogradPoints(
          [&](Index place, Index input) { return tapAt(place, input, output); }, inputs);
      const Index within = output % panelColumns;
      for (Index point = 0; point < patchPoints; ++point) {
        weights_(output, point) =
            packIntegers({values.row(point), static_cast<std::size_t>(inputs)},
                         integers_.row(point) + (output - within) * inputs + 2 * within);
      }
    }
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
                       .integers = integers_.data(),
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
