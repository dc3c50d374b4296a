#include "core/learned/judge_network.h"

#include <cmath>
#include <stdexcept>

#include "core/learned/layer.h"
#include "core/learned/stored_weights.h"

namespace proxlens {
namespace {

constexpr Index hiddenUnits = 32;

struct Member {
  Layer first;
  Layer second;
  Layer last;
};

std::vector<Member> storedMembers() {
  const std::vector<float> values = storedFloats("judge.bin");
  std::span<const float> stored(values);
  const auto dense = [&](Index inputs, Index outputs, bool rectified) {
    return Layer({.kind = Layer::Kind::dense,
                  .inputs = inputs,
                  .outputs = outputs,
                  .rectifiesOutput = rectified},
                 Layer::Order::byOutput, stored);
  };
  std::vector<Member> members;
  while (!stored.empty()) {
    members.push_back({dense(JudgeNetwork::inputs, hiddenUnits, true),
                       dense(hiddenUnits, hiddenUnits, true), dense(hiddenUnits, 2, false)});
  }
  return members;
}

}  // namespace

JudgeNetwork::Output JudgeNetwork::apply(std::span<const float> evidence) {
  if (std::ssize(evidence) != inputs) throw std::logic_error("The judge takes other evidence.");
  static const std::vector<Member> members = storedMembers();
  Array<float> room(Shape{paddedChannels(inputs), 4});
  const auto cell = [&](Index row, Index channels) {
    return FeatureMap{room.row(row), 1, 1, paddedChannels(channels)};
  };
  const FeatureMap input = cell(0, inputs), output = cell(3, 2);
  const FeatureMap first = cell(1, hiddenUnits), second = cell(2, hiddenUnits);
  std::ranges::copy(evidence, input.values);
  LayerRunner runner(input.channels);
  Output sum;
  for (const Member& member : members) {
    member.first.apply(input, first, runner);
    member.second.apply(first, second, runner);
    member.last.apply(second, output, runner);
    sum.gain += output.values[0];
    sum.chance += 1 / (1 + std::exp(-output.values[1]));
  }
  const auto count = static_cast<double>(members.size());
  return {sum.gain / count, sum.chance / count};
}

}  // namespace proxlens
