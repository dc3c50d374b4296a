#include "core/learned/u_net.h"

namespace proxlens {
namespace {

constexpr Index fineChannels = 48;
constexpr Index middleChannels = 64;
constexpr Index coarseChannels = 96;

// The cells of a tile with its surroundings. Each coarser scale has less than a quarter of them.
Index cellsAround(Index width, Index height) {
  return (width + 2 * UNet::reach) * (height + 2 * UNet::reach);
}

}  // namespace

UNet::Workspace::Workspace(Index width, Index height, const std::stop_token& stop)
    : fine_(Shape{cellsAround(width, height) * fineChannels}),
      middle_(Shape{cellsAround(width, height) * middleChannels / 4}),
      coarse_(Shape{cellsAround(width, height) * coarseChannels / 16}),
      passing_(fine_.shape()),
      runner_(coarseChannels, stop) {}

double UNet::Workspace::bytesFor(Index width, Index height) {
  constexpr Index channels = 2 * fineChannels + middleChannels / 4 + coarseChannels / 16;
  return sizeof(float) * static_cast<double>(cellsAround(width, height) * channels);
}

FeatureMap UNet::Workspace::input(Index width, Index height) {
  return {passing_.data(), width + 2 * reach, height + 2 * reach, inputChannels};
}

UNet::UNet(std::span<const float>& stored) {
  using enum Layer::Kind;
  const auto add = [&](Layer::Kind kind, Index inputs, Index outputs, bool rectified = false) {
    const Layer::Form form{.kind = kind,
                           .inputs = inputs,
                           .outputs = outputs,
                           .biased = rectified,
                           .rectifiesOutput = rectified};
    layers_.emplace_back(form, Layer::Order::byPlace, stored);
  };
  const auto block = [&](Index channels) {
    add(convolution, channels, channels, true);
    add(convolution, channels, channels);
  };
  add(convolution, inputChannels, fineChannels);
  block(fineChannels);
  add(halving, fineChannels, middleChannels);
  block(middleChannels);
  add(halving, middleChannels, coarseChannels);
  block(coarseChannels);
  block(coarseChannels);
  add(doubling, coarseChannels, middleChannels);
  block(middleChannels);
  add(doubling, middleChannels, fineChannels);
  block(fineChannels);
  add(convolution, fineChannels, outputChannels);
}

// The maps shrink with each convolution, so only those cells are made that the tile depends on.
FeatureMap UNet::apply(const FeatureMap& input, Workspace& workspace) const {
  auto layer = layers_.begin();
  const auto step = [&](const FeatureMap& from, const FeatureMap& to) {
    layer++->apply(from, to, workspace.runner_);
    return to;
  };
  const auto addedTo = [&](const FeatureMap& from, const FeatureMap& to) {
    layer++->apply(from, to, workspace.runner_, to);
    return to;
  };
  const auto convolved = [&](const FeatureMap& map, Array<float>& room, Index channels) {
    return step(map, {room.data(), map.width - 2, map.height - 2, channels});
  };
  const auto block = [&](const FeatureMap& map) {
    return addedTo(convolved(map, workspace.passing_, map.channels), map.inset(2));
  };
  const auto halved = [&](const FeatureMap& map, Array<float>& room, Index channels) {
    return step(map, {room.data(), map.width / 2, map.height / 2, channels});
  };
  const auto doubledOnto = [&](const FeatureMap& map, const FeatureMap& finer) {
    return addedTo(map, finer.inset(finer.width / 2 - map.width));
  };

  const FeatureMap fine = block(convolved(input, workspace.fine_, fineChannels));
  const FeatureMap middle = block(halved(fine, workspace.middle_, middleChannels));
  const FeatureMap coarse = block(block(halved(middle, workspace.coarse_, coarseChannels)));
  const FeatureMap risen = doubledOnto(block(doubledOnto(coarse, middle)), fine);
  return convolved(block(risen.inset(1)), workspace.passing_, outputChannels);
}

}  // namespace proxlens
