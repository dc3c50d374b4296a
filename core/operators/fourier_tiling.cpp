#include "core/operators/fourier_tiling.h"

#include <bit>
#include <cmath>

#include "core/operators/fourier.h"

namespace proxlens {
namespace {

struct Candidate {
  Index length = 1;
  double cost = 0;    // Of the transforms there and back, in about nanoseconds per value.
  double values = 1;  // The length times the number of tiles, over both passes.
};

std::vector<Candidate> candidates(const std::array<Pass, 2>& passes, int axis, Index taps) {
  const Index longest = std::max(passes[0].windows[axis].size(), passes[1].windows[axis].size());
  std::vector<Candidate> found;
  for (Index length = 1; length < 2 * longest; length = fastLength(length + 1)) {
    Candidate candidate{length, transformCost(length, axis == 0), 0};
    for (const Pass& pass : passes) {
      const Index each = outputsPerTile(pass, axis, taps, length);
      const Index tiles = each > 0 ? (pass.output.extent(axis) + each - 1) / each : 0;
      candidate.values += tiles > 0 ? static_cast<double>(tiles * length) : HUGE_VAL;
    }
    // A longer transform is worth a look only where it is cheaper in some way.
    const bool beaten = std::any_of(found.begin(), found.end(), [&](const Candidate& shorter) {
      return shorter.cost <= candidate.cost && shorter.values <= candidate.values;
    });
    if (std::isfinite(candidate.values) && !beaten) found.push_back(candidate);
  }
  return found;
}

}  // namespace

// Fitted to FFTW 3.3's estimated plans, which are best at 2ⁿ times 1, 3 or 5, and whose short real
// transforms are not vectorised.
double transformCost(Index length, bool real) {
  const Index odd = length >> std::countr_zero(static_cast<std::size_t>(length));
  double cost = std::log2(static_cast<double>(length)) / 8 * (odd <= 5 ? 1 : 1.7);
  if (real && (length <= 128 || length % 2 == 1)) cost *= 2.2;
  return cost;
}

Index quickestLength(Index least, bool real) {
  // The last term stands for the work on each value beside the transform.
  const auto cost = [real](Index length) { return length * (transformCost(length, real) + 1.5); };
  Index best = fastLength(least);
  for (Index length = best; length < 2 * least; length = fastLength(length + 1)) {
    if (cost(length) < cost(best)) best = length;
  }
  return best;
}

Index outputsPerTile(const Pass& pass, int axis, Index taps, Index length) {
  const Index outputs = pass.output.extent(axis);
  return length >= outputs && pass.windows[axis].repeatsEvery(length) ? outputs : length - taps + 1;
}

Shape chooseTile(const Shape& psf, const std::array<Pass, 2>& passes) {
  const std::vector<Candidate> alongY = candidates(passes, 1, psf.height);
  const std::vector<Candidate> alongZ =
      psf.depth > 1 ? candidates(passes, 2, psf.depth) : std::vector<Candidate>(1);
  Shape best;
  double least = HUGE_VAL;
  for (const Candidate& x : candidates(passes, 0, psf.width)) {
    for (const Candidate& y : alongY) {
      for (const Candidate& z : alongZ) {
        const Shape tile{x.length, y.length, z.length};
        const auto size = static_cast<double>(tile.voxels());
        // Copies and the product; calls, which weigh on small tiles; and misses of the cache.
        const double overhead = 0.4 + 30.0 / x.length + 20.0 / y.length + 500 / size +
                                0.15 * std::max(0.0, std::log2(size) - 17);
        const double cost = x.values * y.values * z.values * (x.cost + y.cost + z.cost + overhead);
        if (cost < least) {
          least = cost;
          best = tile;
        }
      }
    }
  }
  return best;
}

}  // namespace proxlens
