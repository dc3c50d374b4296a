#include "core/job/tile_plan.h"

#include <cmath>

#include "core/job/memory_need.h"
#include "core/terms/catalogue.h"

namespace proxlens {
namespace {

// How far from its centre along an axis the PSF holds nine tenths of its light.
Index reachOf(const Array<double>& psf, int axis) {
  const Shape& shape = psf.shape();
  const Index extent = shape.extent(axis);
  const Index stride = axis == 0 ? 1 : axis == 1 ? shape.width : shape.width * shape.height;
  Index widest = 0;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    std::vector<double> light(extent / 2 + 1);
    const double* values = psf.row(0, 0, channel);
    for (Index i = 0; i < shape.voxels(); ++i) {
      light[std::abs(i / stride % extent - extent / 2)] += values[i];
    }
    Index reach = 0;
    for (double held = light[0]; held < 0.9 && reach < extent / 2;) held += light[++reach];
    widest = std::max(widest, reach);
  }
  return widest;
}

Index roundedUp(Index value, Index step) {
  return (value + step - 1) / step * step;
}

}  // namespace

Region Tile::solved() const {
  const auto& [x, y, z] = spans;
  return {x.begin, y.begin, z.begin, x.end - x.begin, y.end - y.begin, z.end - z.begin};
}

Region Tile::kept() const {
  const auto& [x, y, z] = spans;
  return {x.keptBegin,           y.keptBegin,           z.keptBegin,
          std::ssize(x.weights), std::ssize(y.weights), std::ssize(z.weights)};
}

TilePlan::TilePlan(const Shape& part, const Array<double>& psf, const Recipe& recipe)
    : part_(part),
      psf_(psf.shape()),
      recipe_(recipe),
      periodic_(toBoundary(recipe.boundary) == Boundary::periodic) {
  // A wavelet's grid must fall on the same pixels in every tile.
  for (const ChannelRecipe& channel : recipe.channels) {
    const Prior prior = toPrior(channel.prior);
    if (prior.kind == PriorKind::wavelet)
      alignment_ = std::max(alignment_, Index{1} << prior.levels);
  }
  const bool open = toBoundary(recipe.boundary) == Boundary::open;
  for (int axis = 0; axis < 3; ++axis) {
    // Undoing a blur draws on pixels several of its widths away, and the prior reaches a few more.
    margins_[axis] = roundedUp(4 * reachOf(psf, axis) + (axis == 2 ? 8 : 16), alignment_);
    blind_[axis] = open ? 0 : roundedUp(psf_.extent(axis) / 2, alignment_);
  }
}

std::vector<TilePlan::Counts> TilePlan::cuts() const {
  std::array<std::vector<Index>, 3> choices;
  for (int axis = 0; axis < 3; ++axis) {
    const Index most = std::max<Index>(1, part_.extent(axis) / margins_[axis]);
    for (Index count = 1; count < most; count += 1 + count / 8) choices[axis].push_back(count);
    choices[axis].push_back(most);
  }
  std::vector<Counts> all;
  for (const Index z : choices[2]) {
    for (const Index x : choices[0]) {
      for (const Index y : choices[1]) all.push_back({x, y, z});
    }
  }
  return all;
}

Shape TilePlan::tileShape(const Counts& counts) const {
  Shape shape = part_;
  for (int axis = 0; axis < 3; ++axis) {
    const Index count = counts[axis];
    if (count == 1) continue;
    const Index cutEdges = count == 2 && !periodic_ ? 1 : 2;
    shape.extent(axis) = (part_.extent(axis) + count - 1) / count + alignment_ - 1 +
                         cutEdges * (margins_[axis] + blind_[axis]);
  }
  return shape;
}

bool TilePlan::fit(double budget) {
  double leastWork = HUGE_VAL;
  for (const Counts& counts : cuts()) {
    // The work of a tile goes with its memory.
    const double bytes = bytesToSolve(tileShape(counts), psf_, recipe_);
    const double work = bytes * counts[0] * counts[1] * counts[2];
    if (bytes > budget || work >= leastWork) continue;
    leastWork = work;
    counts_ = counts;
  }
  return leastWork < HUGE_VAL;
}

double TilePlan::leastBudget() const {
  double least = HUGE_VAL;
  for (const Counts& counts : cuts()) {
    least = std::min(least, bytesToSolve(tileShape(counts), psf_, recipe_));
  }
  return least;
}

Tile TilePlan::tile(Index index) const {
  return {{span(0, index % counts_[0]), span(1, index / counts_[0] % counts_[1]),
           span(2, index / counts_[0] / counts_[1])}};
}

TileSpan TilePlan::span(int axis, Index index) const {
  const Index extent = part_.extent(axis);
  const Index count = counts_[axis];
  const auto cut = [&](Index i) {
    return i == count ? extent : i * extent / count / alignment_ * alignment_;
  };
  const Index first = cut(index);
  const Index last = cut(index + 1);
  const Index overlap = count > 1 ? margins_[axis] + blind_[axis] : 0;
  TileSpan span{first - overlap, last + overlap};
  if (!periodic_) span = {std::max<Index>(span.begin, 0), std::min(span.end, extent)};
  const bool wraps = periodic_ && count > 1;
  span.blindBefore = wraps || span.begin > 0 ? blind_[axis] : 0;
  span.blindAfter = wraps || span.end < extent ? blind_[axis] : 0;

  // Neighbours fade into each other over the middle of their overlap, where both are good.
  const Index fade = margins_[axis] / 4;
  const auto rise = [&](Index at, Index middle) {
    if (middle == 0 || middle == extent) return middle == 0 ? 1.0 : 0.0;
    return std::clamp((at + 0.5 - (middle - fade)) / (2 * fade), 0.0, 1.0);
  };
  span.keptBegin = std::max<Index>(first - fade, 0);
  for (Index at = span.keptBegin; at < std::min(last + fade, extent); ++at) {
    span.weights.push_back(rise(at, first) - rise(at, last));
  }
  return span;
}

}  // namespace proxlens
