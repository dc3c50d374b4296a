#include "core/blind/fusion/blur_map.h"

#include <cmath>

#include "core/operators/resampling.h"

namespace proxlens {

namespace {

using Weighted = std::vector<std::pair<float, double>>;

double weightedMedian(Weighted values) {
  std::ranges::sort(values);
  double rest = 0;
  for (const auto& [value, weight] : values) rest += weight / 2;
  for (const auto& [value, weight] : values) {
    rest -= weight;
    if (rest < 0) return value;
  }
  return 0;
}

}  // namespace

BlurShares sharesOf(const BlurMap& map) {
  const Shape& cells = map.values.shape();
  BlurShares sums;
  double total = 1e-12, middle = 1e-12, squares = 1e-12, middleSquares = 1e-12;
  Weighted middleWidths, changedWidths;
  for (Index i = 0; i < map.cells(); ++i) {
    const auto at = [&](BlurMap::Channel channel) -> double { return map.of(channel)[i]; };
    const Index y = i / cells.width;
    const double outward =
        std::hypot((i % cells.width + 0.5) / cells.width - 0.5, (y + 0.5) / cells.height - 0.5);
    const double nearness = std::exp(-13 * outward * outward);
    const double weight = at(BlurMap::contrast), central = weight * nearness;
    const double changed = at(BlurMap::change) * at(BlurMap::change);
    sums.defocused += weight * at(BlurMap::defocused);
    sums.moved += weight * at(BlurMap::moved);
    sums.inMiddle += central * (at(BlurMap::defocused) + at(BlurMap::moved));
    sums.change += changed;
    sums.movedChange += at(BlurMap::moved) * changed;
    sums.changeInMiddle += nearness * changed;
    middleSquares += central * weight;
    middleWidths.emplace_back(at(BlurMap::width), central);
    changedWidths.emplace_back(at(BlurMap::width), changed);
    total += weight;
    middle += central;
    squares += weight * weight;
  }
  return {sums.defocused / total,
          sums.moved / total,
          sums.inMiddle / middle,
          std::sqrt(sums.change / squares),
          std::sqrt(sums.movedChange / squares),
          sums.changeInMiddle / (sums.change + 1e-12) / (middleSquares / squares),
          weightedMedian(std::move(middleWidths)),
          weightedMedian(std::move(changedWidths))};
}

Region mostBlurredPart(const BlurMap& map, Index side, const Shape& picture) {
  Array<float> change = channelsOf(map.values, BlurMap::change);
  // One highlight would outweigh a whole face.
  std::vector<float> sorted(change.begin(), change.end());
  const auto high = sorted.begin() + std::ssize(sorted) * 9 / 10;
  std::ranges::nth_element(sorted, high);
  for (float& value : change) value = std::min(value, *high) + 0.01F * value;
  change = smoothedPlanes(change, std::max(0.2 * side / map.cell, 0.5));
  const Index peak = std::ranges::max_element(change) - change.begin();
  const Index width = std::min(side, picture.width), height = std::min(side, picture.height);
  const auto first = [&](Index at, Index length, Index extent) {
    return std::clamp<Index>(at * map.cell + (map.cell - length) / 2, 0, extent - length);
  };
  return {first(peak % change.shape().width, width, picture.width),
          first(peak / change.shape().width, height, picture.height), 0, width, height};
}

Array<float> subjectAt(const BlurMap& map, Index x, Index y) {
  // Set by judgement: the ratio of widths within one subject, with so many pixels added to each.
  constexpr float mostRatio = 1.5F, ownWidth = 3;
  // A plain place takes the width of the edges around it.
  Array<float> sums(map.values.shape().withChannels(2));
  for (Index i = 0; i < map.cells(); ++i) {
    sums[map.cells() + i] = map.of(BlurMap::contrast)[i] + 1e-4F;
    sums[i] = sums[map.cells() + i] * std::log(map.of(BlurMap::width)[i] + ownWidth);
  }
  sums = smoothedPlanes(sums, 1.5);
  const Array<float> broad = smoothedPlanes(sums, 3);
  const Shape cells = map.values.shape().withChannels(1);
  const Index seed = std::min(y / map.cell, cells.height - 1) * cells.width +
                     std::min(x / map.cell, cells.width - 1);
  const float wanted = broad[seed] / broad[map.cells() + seed];

  Array<float> subject(cells);
  std::vector<Index> open;
  const auto visit = [&](Index u, Index v, bool surely) {
    const Index i = v * cells.width + u;
    if (u < 0 || v < 0 || u >= cells.width || v >= cells.height || subject[i] > 0) return;
    if (!surely && std::abs(sums[i] / sums[map.cells() + i] - wanted) > std::log(mostRatio)) return;
    subject[i] = 1;
    open.push_back(i);
  };
  visit(seed % cells.width, seed / cells.width, true);
  while (!open.empty()) {
    const Index u = open.back() % cells.width, v = open.back() / cells.width;
    open.pop_back();
    for (const Index step : {-1, 1}) {
      visit(u + step, v, false);
      visit(u, v + step, false);
    }
  }
  // This closes small holes, and takes in the subject's blurred outline.
  subject = smoothedPlanes(subject, 2);
  for (float& value : subject) value = value > 0.2F ? 1 : 0;
  return subject;
}

}  // namespace proxlens
