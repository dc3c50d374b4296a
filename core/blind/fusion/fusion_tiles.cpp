#include "core/blind/fusion/fusion_tiles.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/blind/fusion/colour.h"
#include "core/blind/fusion/streaks.h"
#include "core/blind/fusion/wiener_change.h"
#include "core/operators/boundary.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

using Network = FusionNetwork;

// In pixels. Each tile has this margin around its own part, and fades out across the inner rim.
constexpr Index fusionMargin = 48, fusionFade = 16;
constexpr Index widestOwnPart = 416;

// The side of equal tiles that cover this many pixels, and whose transforms are fast.
Index fusionTileSide(Index pixels) {
  const Index tiles = (pixels + widestOwnPart - 1) / widestOwnPart;
  const Index least = (pixels + tiles - 1) / tiles + 2 * fusionMargin;
  return Network::period * fastLength((least + Network::period - 1) / Network::period);
}

Shape fusionTileFor(const Shape& picture) {
  return {fusionTileSide(picture.width), fusionTileSide(picture.height)};
}

class TileFusion {
 public:
  TileFusion(const Array<float>& data, const Array<float>& solved, const Fused& coarser,
             bool corrects, std::stop_token stop)
      : data_(data),
        solved_(solved),
        coarser_(coarser),
        corrects_(corrects),
        stop_(std::move(stop)),
        tile_(fusionTileFor(data.shape())),
        plane_(tile_),
        network_(tile_, stop_),
        changes_(tile_.withChannels(Network::candidates)) {
    parallelFor(Network::discs, [&](Index i, int) {
      discs_[i] = wienerChange(softDisc(Network::radii[i]), plane_);
    });
  }

  Index step(int axis) const { return tile_.extent(axis) - 2 * fusionMargin; }

  // Adds the tile whose own part begins at this pixel.
  void addTo(Fused& whole, Index x, Index y) {
    corner_ = {x - fusionMargin, y - fusionMargin};
    const Array<float> tones = cut(data_), luma = channelsOf(tones, 0);
    const std::array<Array<float>, 2> given{cut(solved_), cut(coarser_.change)};
    const Network::Maps maps = judged(luma, given);
    if (stop_.stop_requested()) return;
    Array<float> change(tile_);
    addShares(maps, 0, Network::candidates, 1, change.data(),
              [&](Index candidate) { return changes_.row(0, 0, candidate); });
    if (corrects_) network_.correct(luma, change);
    noteMaps(maps, luma, change, whole);
    fadeIn(tones.shape().channels == 3 ? withColour(change, tones, maps, given) : change,
           whole.change);
  }

 private:
  // Mirrored beyond the picture.
  Array<float> cut(const Array<float>& picture) const {
    if (picture.empty()) return {};
    const Shape& shape = picture.shape();
    Array<float> part(tile_.withChannels(shape.channels));
    std::vector<Index> columns(tile_.width);
    for (Index x = 0; x < tile_.width; ++x) columns[x] = mirrored(corner_[0] + x, shape.width);
    for (Index line = 0; line < tile_.height * shape.channels; ++line) {
      const float* row = picture.row(mirrored(corner_[1] + line % tile_.height, shape.height), 0,
                                     line / tile_.height);
      std::ranges::transform(columns, part.row(line), [&](Index x) { return row[x]; });
    }
    return part;
  }

  void offer(Index candidate, const Array<float>& change) {
    float* place = changes_.row(0, 0, candidate);
    if (candidate >= Network::discs) offered_[candidate - Network::discs] = !change.empty();
    if (change.empty()) return std::fill(place, place + tile_.voxels(), 0.0F);
    std::copy_n(change.data(), tile_.voxels(), place);
  }

  // Where a part has moved and nothing explains it, its streak is fitted and all are judged again.
  Network::Maps judged(const Array<float>& luma, const std::array<Array<float>, 2>& given) {
    const Spectrum spectrum = plane_.forward(luma);
    parallelFor(Network::discs,
                [&](Index i, int) { offer(i, filteredBy(discs_[i], spectrum, plane_)); });
    offer(Network::streak, {});
    offer(Network::solved, given[0]);
    offer(Network::coarser, given[1]);
    Network::Maps maps = network_.judge(luma, changes_, offered_);
    if (stop_.stop_requested()) return maps;
    Array<float> unexplained(maps.movement.shape().withChannels(1));
    forOwnCells([&](Index x, Index y, Index, Index) {
      unexplained(x, y) = maps.chances(x, y, 0, Network::moved) * (1 - solvedShare(maps, x, y));
    });
    offer(Network::streak, streakChange(luma, std::move(unexplained), maps.movement, plane_));
    return offered_[0] ? network_.judge(luma, changes_, offered_) : maps;
  }

  // Adds `sign` times the shares of these candidates, each times planeOf(candidate) unless null.
  template <class PlaneOf>
  void addShares(const Network::Maps& maps, Index first, Index end, float sign, float* sums,
                 const PlaneOf& planeOf) const {
    parallelBlocks(tile_.height, tile_.width * (end - first), [&](Index top, Index bottom, int) {
      std::vector<float> shares(tile_.width);
      for (Index y = top; y < bottom; ++y) {
        for (Index candidate = first; candidate < end; ++candidate) {
          const float* plane = planeOf(candidate);
          if (plane == nullptr) continue;
          interpolateCells(maps.shares, candidate, y, shares);
          for (Index x = 0, i = y * tile_.width; x < tile_.width; ++x, ++i)
            sums[i] += sign * shares[x] * plane[i];
        }
      }
    });
  }

  // The solver and the coarser scale bring their own colours. For the rest these follow the luma.
  Array<float> withColour(const Array<float>& luma, const Array<float>& tones,
                          const Network::Maps& maps,
                          const std::array<Array<float>, 2>& given) const {
    const auto addGiven = [&](Index channel, float sign, float* sums) {
      addShares(maps, Network::solved, Network::candidates, sign, sums, [&](Index candidate) {
        const Array<float>& change = given[candidate - Network::solved];
        return change.empty() ? nullptr : change.row(0, 0, channel);
      });
    };
    Array<float> rest = luma, change(tones.shape());
    addGiven(0, -1, rest.data());
    std::ranges::copy(luma, change.begin());
    const Array<float> slopes = colourSlopes(tones), bounds = colourBounds(tones);
    std::vector<float> most(tile_.width);
    for (const Index channel : {1, 2}) {
      for (Index y = 0; y < tile_.height; ++y) {
        const std::span<float> row(change.row(y, 0, channel), tile_.width);
        interpolateCells(slopes, channel - 1, y, row);
        for (Index x = 0; x < tile_.width; ++x) row[x] *= rest(x, y);
      }
      addGiven(channel, 1, change.row(0, 0, channel));
      for (Index y = 0; y < tile_.height; ++y) {
        interpolateCells(bounds, channel - 1, y, most);
        float* row = change.row(y, 0, channel);
        for (Index x = 0; x < tile_.width; ++x)
          row[x] = std::min(std::max(row[x], -most[x]), most[x]);
      }
    }
    return change;
  }

  void fadeIn(const Array<float>& change, Array<float>& whole) const {
    std::array<std::vector<float>, 2> weights;
    std::array<Index, 2> first{};
    for (const int axis : {0, 1}) {
      const Index begin = corner_[axis] + fusionMargin, extent = whole.shape().extent(axis);
      const auto rise = [&](Index at, Index middle) {
        if (middle == 0 || middle >= extent) return middle == 0 ? 1.0F : 0.0F;
        return std::clamp(0.5F + (static_cast<float>(at - middle) + 0.5F) / (2 * fusionFade), 0.0F,
                          1.0F);
      };
      first[axis] = std::max<Index>(begin - fusionFade, 0);
      for (Index at = first[axis]; at < std::min(begin + step(axis) + fusionFade, extent); ++at)
        weights[axis].push_back(rise(at, begin) - rise(at, begin + step(axis)));
    }
    for (Index channel = 0; channel < whole.shape().channels; ++channel) {
      for (Index y = 0; y < std::ssize(weights[1]); ++y) {
        const float* from =
            change.row(first[1] + y - corner_[1], 0, channel) + first[0] - corner_[0];
        float* to = whole.row(first[1] + y, 0, channel) + first[0];
        for (Index x = 0; x < std::ssize(weights[0]); ++x)
          to[x] += weights[1][y] * weights[0][x] * from[x];
      }
    }
  }

  // visit(x and y in the tile, x and y in the picture), in cells.
  template <class Visit>
  void forOwnCells(const Visit& visit) const {
    constexpr Index cell = Network::cell;
    const auto end = [&](int axis) {
      return std::min(tile_.extent(axis) - fusionMargin,
                      data_.shape().extent(axis) - corner_[axis]);
    };
    for (Index y = fusionMargin / cell; y * cell < end(1); ++y) {
      for (Index x = fusionMargin / cell; x * cell < end(0); ++x)
        visit(x, y, x + corner_[0] / cell, y + corner_[1] / cell);
    }
  }

  // At one of the tile's own cells.
  float coarserAt(const Array<float>& map, Index x, Index y, Index channel) const {
    return map.empty() ? 0
                       : map((x + corner_[0] / Network::cell) / 2,
                             (y + corner_[1] / Network::cell) / 2, 0, channel);
  }

  float solvedShare(const Network::Maps& maps, Index x, Index y) const {
    return maps.shares(x, y, 0, Network::solved) +
           maps.shares(x, y, 0, Network::coarser) * coarserAt(coarser_.solvedShare, x, y, 0);
  }

  void noteMaps(const Network::Maps& maps, const Array<float>& luma, const Array<float>& change,
                Fused& whole) const {
    constexpr Index cell = Network::cell;
    constexpr auto leastWide = static_cast<float>(2.4 * Network::radii.back());
    forOwnCells([&](Index x, Index y, Index u, Index v) {
      const auto chance = [&](Index kind) { return maps.chances(x, y, 0, kind); };
      const float streak = std::hypot(maps.movement(x, y), maps.movement(x, y, 0, 1));
      float width =
          chance(Network::moved) * std::max<float>(streak, cell) +
          chance(Network::wide) *
              std::max(2 * coarserAt(coarser_.map.values, x, y, BlurMap::width), leastWide);
      for (Index i = 0; i < Network::discs; ++i)
        width += chance(i + 1) * static_cast<float>(2 * Network::radii[i]);
      float slopes = 0, changed = 0;
      for (Index i = 0; i < cell * cell; ++i) {
        const Index at = (y * cell + i / cell) * tile_.width + x * cell + i % cell;
        for (const Index next : {at + 2, at + 2 * tile_.width}) {
          const float slope = (luma[next] + change[next] - luma[at] - change[at]) / 2;
          slopes += slope * slope;
        }
        changed += change[at] * change[at];
      }
      // Only a smaller scale can tell a long shake from a wide disc.
      const float moved =
          chance(Network::moved) +
          chance(Network::wide) * coarserAt(coarser_.map.values, x, y, BlurMap::moved);
      const std::array<float, BlurMap::channels> values{1 - chance(Network::sharp) - moved, moved,
                                                        width, std::sqrt(slopes) / cell,
                                                        std::sqrt(changed) / cell};
      for (Index i = 0; i < BlurMap::channels; ++i) whole.map.values(u, v, 0, i) = values[i];
      whole.solvedShare(u, v) = solvedShare(maps, x, y);
    });
  }

  const Array<float>& data_;
  const Array<float>& solved_;
  const Fused& coarser_;
  bool corrects_;
  std::stop_token stop_;
  Shape tile_;
  PeriodicPlane plane_;
  Network network_;
  std::array<Array<float>, Network::discs> discs_;  // Their filters.
  Array<float> changes_;
  Network::Offered offered_{};
  std::array<Index, 2> corner_{};  // Of the tile in hand, with its margin.
};

}  // namespace

Fused fuseTiles(const Array<float>& data, const Array<float>& solved, const Fused& coarser,
                bool corrects, const Progress& progress) {
  constexpr Index cell = Network::cell;
  if (progress.stop.stop_requested()) return {};
  const Shape& shape = data.shape();
  const Shape cells{(shape.width + cell - 1) / cell, (shape.height + cell - 1) / cell};
  Fused whole{.change = Array<float>(shape), .solvedShare = Array<float>(cells)};
  whole.map.values = Array<float>(cells.withChannels(BlurMap::channels));
  whole.map.cell = cell;
  TileFusion fusion(data, solved, coarser, corrects, progress.stop);
  for (Index y = 0; y < shape.height; y += fusion.step(1)) {
    progress.report(static_cast<double>(y) / static_cast<double>(shape.height));
    for (Index x = 0; x < shape.width; x += fusion.step(0)) {
      fusion.addTo(whole, x, y);
      if (progress.stop.stop_requested()) return {};
    }
  }
  return whole;
}

double bytesToFuseTile(const Shape& picture) {
  // The candidates, the filters, the cut pictures and the transforms.
  constexpr double planes = 36;
  const Shape tile = fusionTileFor(picture);
  return Network::bytesFor(tile) + sizeof(float) * planes * static_cast<double>(tile.voxels());
}

}  // namespace proxlens
