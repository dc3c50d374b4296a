#include "core/workflow/tiles/tile_plan.h"

#include <cmath>
#include <numeric>

#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/psf/shapes.h"
#include "core/workflow/tiles/memory_need.h"

namespace proxlens {
namespace {

// Farther pixels hardly change what the fusion makes of a place.
constexpr Index fusionReach = 64;

// The reach of the squared kernels, in which haze has no weight. A Gaussian's is 0.7 of its own.
Index coreReach(const Blur& blur, int axis) {
  Index widest = 1;
  for (Array<double> squares : blur.nodes()) {
    for (double& value : squares) value *= value;
    widest = std::max(widest, Blur(normalised(std::move(squares))).reach(axis));
  }
  return widest;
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

TilePlan::TilePlan(const Shape& part, const Blur& blur, const Recipe& recipe)
    : part_(part),
      psf_(blur.shape()),
      recipe_(recipe),
      periodic_(toBoundary(recipe.boundary) == Boundary::periodic) {
  Index priorReach = recipe.fuses() ? fusionReach : 0;
  for (const ChannelRecipe& channel : recipe.channels) {
    const Prior prior = toPrior(channel.prior);
    priorReach = std::max<Index>(priorReach, prior.kind->reach);
    // A prior's own grid, such as a wavelet's, must fall on the same pixels in every tile.
    if (prior.kind->period != nullptr) alignment_ = std::lcm(alignment_, prior.kind->period(prior));
  }
  alignment_ *= std::max(recipe.binning, 1);
  priorReach *= std::max(recipe.binning, 1);
  const bool open = toBoundary(recipe.boundary) == Boundary::open;
  const auto aligned = [&](Index length) { return length + wrapped(-length, alignment_); };
  for (int axis = 0; axis < 3; ++axis) {
    // Undoing a blur draws on pixels several of its widths away, and the prior reaches a few more.
    // A microscope's haze is faint and smooth, so one width of that is enough.
    const Index reach = blur.reach(axis);
    const Index ofBlur = psf_.depth > 1
                             ? std::min(4 * reach, std::max(reach, 6 * coreReach(blur, axis)))
                             : 4 * reach;
    margins_[axis] = aligned(ofBlur + priorReach / (axis == 2 ? 2 : 1));
    withheld_[axis] = open ? 0 : aligned(psf_.extent(axis) / 2);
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
                         cutEdges * (margins_[axis] + withheld_[axis]);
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
  const Index overlap = count > 1 ? margins_[axis] + withheld_[axis] : 0;
  TileSpan span{first - overlap, last + overlap};
  if (!periodic_) span = {std::max<Index>(span.begin, 0), std::min(span.end, extent)};
  const bool wraps = periodic_ && count > 1;
  span.withheldBefore = wraps || span.begin > 0 ? withheld_[axis] : 0;
  span.withheldAfter = wraps || span.end < extent ? withheld_[axis] : 0;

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
