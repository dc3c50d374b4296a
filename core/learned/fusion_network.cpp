#include "core/learned/fusion_network.h"

#include <cmath>
#include <numeric>

#include "core/array/parallel.h"
#include "core/learned/stored_weights.h"

namespace proxlens {
namespace {

constexpr std::array<Index, 4> fusionWidths{32, 48, 64, 80};
constexpr Index judgeInputs = 64, judgeOutputs = 32, correctionChannels = 16;
constexpr Index stripRows = 32;
constexpr float inputGain = 50;
// From this scale on the border repeats the outermost cells. On the finer ones it is zero.
constexpr std::size_t firstRepeatingScale = 2;

struct FusionLayers {
  std::vector<Layer> judging, correcting;
};

FusionLayers storedFusionLayers() {
  using enum Layer::Kind;
  const auto [half, quarter, eighth, sixteenth] = fusionWidths;
  const std::vector<float> values = storedHalfFloats("fusion.bin");
  std::span<const float> stored(values);
  FusionLayers all;
  std::vector<Layer>* layers = &all.judging;
  const auto add = [&](Layer::Kind kind, Index inputs, Index outputs) {
    layers->emplace_back(Layer::Form{kind, inputs, outputs}, Layer::Order::byPlace, stored);
  };
  const auto block = [&](Index width) {
    for (const bool first : {true, false}) {
      layers->emplace_back(Layer::Form{convolution, width, width, first, false, first},
                           Layer::Order::byPlace, stored);
    }
  };
  const auto stage = [&](Layer::Kind kind, Index inputs, Index outputs) {
    add(kind, inputs, outputs);
    block(outputs);
  };
  stage(dense, judgeInputs, half);
  stage(halving, half, quarter);
  stage(halving, quarter, eighth);
  stage(halving, eighth, sixteenth);
  block(sixteenth);
  stage(doubling, sixteenth, eighth);
  stage(doubling, eighth, quarter);
  add(dense, quarter, judgeOutputs);
  layers = &all.correcting;
  stage(dense, correctionChannels, half);
  stage(halving, half, quarter);
  stage(doubling, quarter, half);
  add(dense, half, correctionChannels);
  return all;
}

const FusionLayers& fusionLayers() {
  static const FusionLayers layers = storedFusionLayers();
  return layers;
}

FeatureMap bordered(Array<float>& room) {
  return {room.data(), room.shape().height, room.shape().depth, room.shape().width};
}

void repeatBorder(const FeatureMap& map) {
  for (Index y = 1; y < map.height - 1; ++y) {
    std::copy_n(map.at(1, y), map.channels, map.at(0, y));
    std::copy_n(map.at(map.width - 2, y), map.channels, map.at(map.width - 1, y));
  }
  std::copy_n(map.at(0, 1), map.rowStride, map.at(0, 0));
  std::copy_n(map.at(0, map.height - 2), map.rowStride, map.at(0, map.height - 1));
}

// Of the data plus a change, where there is one: the mean of the 3 × 3 squares of 2 × 2 pixels
// around each such square.
Array<float> surroundingMeans(const Array<float>& data, const float* change) {
  const Index width = data.shape().width / 2, height = data.shape().height / 2;
  Array<float> squares(Shape{width, height}), means(squares.shape());
  for (Index y = 0; y < 2 * height; ++y) {
    for (const float* plane : {data.data(), change}) {
      if (plane == nullptr) continue;
      const float* row = plane + y * 2 * width;
      float* sums = squares.row(y / 2);
      for (Index x = 0; x < width; ++x) sums[x] += row[2 * x] + row[2 * x + 1];
    }
  }
  for (Index y = 0; y < height; ++y) {
    const Index top = std::max<Index>(y - 1, 0), bottom = std::min(y + 2, height);
    float* mean = means.row(y);
    for (Index v = top; v < bottom; ++v) {
      const float* row = squares.row(v);
      mean[0] += 1.5F * (row[0] + row[1]);
      for (Index x = 1; x < width - 1; ++x) mean[x] += row[x - 1] + row[x] + row[x + 1];
      mean[width - 1] += 1.5F * (row[width - 2] + row[width - 1]);
    }
    for (Index x = 0; x < width; ++x) mean[x] /= static_cast<float>(12 * (bottom - top));
  }
  return means;
}

// Four channels of each cell in a row of cells, from value(the pixel's index, the cell's column).
template <class Value>
void packSquares(const FeatureMap& map, Index row, Index y, Index first, const Value& value) {
  for (Index x = 0; x < map.width; ++x) {
    const Index corner = 4 * y * map.width + 2 * x;
    for (Index place = 0; place < 4; ++place)
      map.at(x, row)[first + place] = value(corner + place / 2 * 2 * map.width + place % 2, x);
  }
}

// Faint detail then counts nearly as much as strong edges do.
void compress(float* values, Index count) {
  for (Index i = 0; i < count; ++i)
    values[i] = inputGain * values[i] / std::sqrt(1 + inputGain * std::abs(values[i]));
}

void softmax(std::span<float> values) {
  const float most = std::ranges::max(values);
  for (float& value : values) value = std::exp(std::max(value - most, -60.0F));
  const float sum = std::accumulate(values.begin(), values.end(), 0.0F);
  for (float& value : values) value /= sum;
}

}  // namespace

// Steps through a list of layers.
class FusionNetwork::Pass {
 public:
  Pass(FusionNetwork& network, const std::vector<Layer>& layers)
      : network_(network), layer_(layers.begin()) {}

  // fill(strip, row in the strip, row in the tile) writes a row of the input.
  template <class Fill>
  void enter(Index channels, bool adds, const Fill& fill) {
    forStrips(0, channels, [&](const FeatureMap& strip, const FeatureMap& rows, Index top) {
      parallelFor(strip.height, [&](Index row, int) { fill(strip, row, top + row); });
      layer_->apply(strip, rows, network_.runner_, adds ? rows : FeatureMap{});
    });
    block(0);
  }

  // take(the output of a cell, x, y).
  template <class Take>
  void leave(std::size_t scale, Index channels, const Take& take) {
    forStrips(scale, channels, [&](const FeatureMap& strip, const FeatureMap& rows, Index top) {
      layer_->apply(rows, strip, network_.runner_);
      parallelFor(strip.height, [&](Index row, int) {
        for (Index x = 0; x < strip.width; ++x) take(strip.at(x, row), x, top + row);
      });
    });
  }

  // To the next scale up or down, and through a block there.
  void move(std::size_t from, std::size_t to, bool adds) {
    layer_++->apply(inside(from), inside(to), network_.runner_, adds ? inside(to) : FeatureMap{});
    block(to);
  }

  void block(std::size_t scale) {
    const FeatureMap map = bordered(network_.scales_[scale].map);
    const FeatureMap hidden = bordered(network_.scales_[scale].hidden);
    if (scale >= firstRepeatingScale) repeatBorder(map);
    layer_++->apply(map, hidden.inset(1), network_.runner_);
    if (scale >= firstRepeatingScale) repeatBorder(hidden);
    layer_++->apply(hidden, map.inset(1), network_.runner_, map.inset(1));
  }

 private:
  FeatureMap inside(std::size_t scale) { return bordered(network_.scales_[scale].map).inset(1); }

  template <class Visit>
  void forStrips(std::size_t scale, Index channels, const Visit& visit) {
    const FeatureMap map = inside(scale);
    for (Index top = 0; top < map.height; top += stripRows) {
      const Index height = std::min(stripRows, map.height - top);
      visit(FeatureMap{network_.strip_.data(), map.width, height, channels},
            FeatureMap{map.at(0, top), map.width, height, map.channels, map.rowStride}, top);
    }
    ++layer_;
  }

  FusionNetwork& network_;
  std::vector<Layer>::const_iterator layer_;
};

FusionNetwork::FusionNetwork(const Shape& tile, const std::stop_token& stop)
    : strip_(Shape{judgeInputs, tile.width / 2, stripRows}), runner_(fusionWidths.back(), stop) {
  for (std::size_t i = 0; i < scales_.size(); ++i) {
    const Shape room{fusionWidths[i], (tile.width >> (i + 1)) + 2, (tile.height >> (i + 1)) + 2};
    scales_[i] = {Array<float>(room), Array<float>(room)};
  }
}

double FusionNetwork::bytesFor(const Shape& tile) {
  // The unpacked weights take 10 MB, and are made from 3 MB.
  constexpr double valuesPerPixel = 30;
  return 13e6 + sizeof(float) * valuesPerPixel * static_cast<double>(tile.voxels());
}

FusionNetwork::Maps FusionNetwork::judge(const Array<float>& data, const Array<float>& changes,
                                         const Offered& offered) {
  const auto change = [&](Index candidate) { return changes.row(0, 0, candidate); };
  std::array<Array<float>, 3> means;
  parallelFor(3, [&](Index i, int) {
    means[i] = surroundingMeans(data, i == 0 ? nullptr : change(streak + i));
  });
  Pass pass(*this, fusionLayers().judging);
  pass.enter(judgeInputs, false, [&](const FeatureMap& strip, Index row, Index y) {
    Index filled = 0;
    const auto add = [&](const auto& value) { packSquares(strip, row, y, 4 * filled++, value); };
    add([&](Index i, Index x) { return data[i] - means[0](x, y); });
    for (Index candidate = 0; candidate < candidates; ++candidate) {
      const float* own = change(candidate);
      const bool step = candidate > 0 && candidate < discs;
      add([&](Index i, Index) { return step ? own[i] - own[i - data.size()] : own[i]; });
    }
    for (const Index i : {1, 2}) {
      const float* own = change(streak + i);
      add([&](Index at, Index x) { return offered[i] ? data[at] + own[at] - means[i](x, y) : 0; });
    }
    for (Index x = 0; x < strip.width; ++x) {
      compress(strip.at(x, row), 4 * filled);
      const float level = (data(2 * x, 2 * y) + data(2 * x + 1, 2 * y) + data(2 * x, 2 * y + 1) +
                           data(2 * x + 1, 2 * y + 1)) /
                          4;
      float* rest = strip.at(x, row) + 4 * filled;
      *rest++ = 2 * level - 1;
      *rest++ = std::max(8 * level - 7, 0.0F);
      std::fill(std::ranges::copy(offered, rest).out, strip.at(x + 1, row), 0.0F);
    }
  });
  for (const std::size_t scale : {0, 1, 2}) pass.move(scale, scale + 1, false);
  pass.block(3);
  for (const std::size_t scale : {3, 2}) pass.move(scale, scale - 1, true);

  const Shape cells{data.shape().width / cell, data.shape().height / cell};
  Maps maps{Array<float>(cells.withChannels(candidates)), Array<float>(cells.withChannels(kinds)),
            Array<float>(cells.withChannels(2))};
  pass.leave(1, judgeOutputs, [&](float* outputs, Index x, Index y) {
    const std::span<float> shares(outputs, candidates + 1),
        chances(outputs + candidates + 1, kinds);
    for (Index i = discs; i < candidates; ++i) shares[i + 1] -= offered[i - discs] ? 0.0F : 100.0F;
    softmax(shares);
    softmax(chances);
    for (Index i = 0; i < candidates; ++i) maps.shares(x, y, 0, i) = shares[i + 1];
    for (Index i = 0; i < kinds; ++i) maps.chances(x, y, 0, i) = chances[i];
    for (const Index i : {0, 1}) maps.movement(x, y, 0, i) = 10 * chances.data()[kinds + i];
  });
  return maps;
}

void FusionNetwork::correct(const Array<float>& data, Array<float>& change) {
  const Array<float> means = surroundingMeans(data, change.data());
  Pass pass(*this, fusionLayers().correcting);
  pass.enter(correctionChannels, true, [&](const FeatureMap& strip, Index row, Index y) {
    packSquares(strip, row, y, 0, [&](Index i, Index) { return change[i]; });
    packSquares(strip, row, y, 4,
                [&](Index i, Index x) { return data[i] + change[i] - means(x, y); });
    for (Index x = 0; x < strip.width; ++x) {
      float* values = strip.at(x, row);
      for (Index i = 0; i < 8; ++i) values[8 + i] = inputGain / 4 * values[i];
      compress(values, 8);
    }
  });
  pass.move(0, 1, true);
  pass.move(1, 0, true);
  pass.leave(0, correctionChannels, [&](const float* outputs, Index x, Index y) {
    for (Index place = 0; place < 4; ++place) {
      float& value = change(2 * x + place % 2, 2 * y + place / 2);
      value += outputs[place] / inputGain + outputs[4 + place] * value / 2;
    }
  });
}

void interpolateCells(const Array<float>& map, Index channel, Index y, std::span<float> row) {
  constexpr Index cell = FusionNetwork::cell;
  // Counted from the middle of the cell before the first.
  const auto within = [](Index at) { return (static_cast<float>(at % cell) + 0.5F) / cell; };
  const Index below = (y + cell / 2) / cell, last = map.shape().width - 1;
  const float* upper = map.row(std::max<Index>(below - 1, 0), 0, channel);
  const float* lower = map.row(std::min(below, map.shape().height - 1), 0, channel);
  const float down = within(y + cell / 2);
  const auto at = [&](Index x) { return upper[x] + down * (lower[x] - upper[x]); };
  std::fill_n(row.begin(), cell / 2, at(0));
  for (Index x = 0; x < last; ++x) {
    const float left = at(x), right = at(x + 1);
    for (Index i = 0; i < cell; ++i)
      row[x * cell + cell / 2 + i] = left + within(i) * (right - left);
  }
  std::fill_n(row.end() - cell / 2, cell / 2, at(last));
}

}  // namespace proxlens
