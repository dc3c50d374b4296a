#include "core/learned/edge_network.h"

#include <vector>

#include "core/array/parallel.h"
#include "core/learned/stored_weights.h"

namespace proxlens {
namespace {

constexpr Index halfScaleChannels = 32;
constexpr Index quarterScaleChannels = 48;
// The input and the output pass through a map of the finer scale, with 2×2 pixels in each cell.
static_assert(paddedChannels(4 * EdgeNetwork::inputs) == halfScaleChannels &&
              paddedChannels(4 * EdgeNetwork::outputs) == halfScaleChannels);

std::vector<Layer> edgeLayers() {
  using enum Layer::Kind;
  enum Rectifying { neither = 0, before = 1, after = 2, both = 3 };
  constexpr Index fine = halfScaleChannels;
  constexpr Index coarse = quarterScaleChannels;
  const std::vector<float> values = storedFloats("edges.bin");
  std::span<const float> stored(values);
  std::vector<Layer> layers;
  const auto add = [&](Layer::Kind kind, Index inputs, Index outputs, Rectifying when) {
    const Layer::Form form{.kind = kind,
                           .inputs = inputs,
                           .outputs = outputs,
                           .rectifiesInput = (when & before) != 0,
                           .rectifiesOutput = (when & after) != 0};
    layers.emplace_back(form, Layer::Order::byOutput, stored);
  };
  add(convolution, 4 * EdgeNetwork::inputs, fine, after);
  add(convolution, fine, fine, neither);
  add(halving, fine, coarse, before);
  for (int block = 0; block < 2; ++block) {
    add(convolution, coarse, coarse, both);
    add(convolution, coarse, coarse, neither);
  }
  add(doubling, coarse, fine, neither);
  add(convolution, fine, fine, both);
  add(convolution, fine, 4 * EdgeNetwork::outputs, neither);
  return layers;
}

Array<float> roomWithBorder(const Shape& plane, Index cellSide, Index channels) {
  return Array<float>(Shape{channels, plane.width / cellSide + 2, plane.height / cellSide + 2});
}

FeatureMap mapIn(Array<float>& room) {
  return {room.data(), room.shape().height, room.shape().depth, room.shape().width};
}

// Calls visit(pixel, feature) on each value of the planes and its place in the map.
template <class Planes, class Visit>
void forEachPacked(Planes& planes, const FeatureMap& map, const Visit& visit) {
  const Shape& shape = planes.shape();
  parallelBlocks(map.height, 2 * shape.width * shape.channels, [&](Index begin, Index end, int) {
    for (Index y = 2 * begin; y < 2 * end; ++y) {
      for (Index channel = 0; channel < shape.channels; ++channel) {
        auto* pixel = planes.row(y, 0, channel);
        float* feature = map.at(0, y / 2) + 4 * channel + y % 2 * 2;
        for (Index x = 0; x < map.width; ++x, pixel += 2, feature += halfScaleChannels) {
          visit(pixel[0], feature[0]);
          visit(pixel[1], feature[1]);
        }
      }
    }
  });
}

}  // namespace

EdgeNetwork::EdgeNetwork(const Shape& plane)
    : fine_(roomWithBorder(plane, 2, halfScaleChannels)),
      fineHidden_(fine_.shape()),
      coarse_(roomWithBorder(plane, 4, quarterScaleChannels)),
      coarseHidden_(coarse_.shape()),
      runner_(quarterScaleChannels) {}

void EdgeNetwork::apply(const Array<float>& input, Array<float>& output) {
  static const std::vector<Layer> layers = edgeLayers();
  auto layer = layers.begin();
  const auto step = [&](const FeatureMap& from, const FeatureMap& to, const FeatureMap& skip = {}) {
    layer++->apply(from, to, runner_, skip);
  };
  // A convolution reads a map with its border, and every layer writes inside that.
  const FeatureMap fine = mapIn(fine_), fineHidden = mapIn(fineHidden_);
  const FeatureMap coarse = mapIn(coarse_), coarseHidden = mapIn(coarseHidden_);

  forEachPacked(input, fine.inset(1), [](float pixel, float& feature) { feature = pixel; });
  step(fine, fineHidden.inset(1));
  step(fineHidden, fine.inset(1));
  step(fine.inset(1), coarse.inset(1));
  for (int block = 0; block < 2; ++block) {
    step(coarse, coarseHidden.inset(1));
    step(coarseHidden, coarse.inset(1), coarse.inset(1));
  }
  step(coarse.inset(1), fine.inset(1), fine.inset(1));
  step(fine, fineHidden.inset(1), fine.inset(1));
  step(fineHidden, fine.inset(1));
  forEachPacked(output, fine.inset(1), [](float& pixel, float feature) { pixel = feature; });
}

}  // namespace proxlens
