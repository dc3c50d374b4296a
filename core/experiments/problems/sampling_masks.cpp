#include "core/experiments/problems/sampling_masks.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/base/function_ref.h"
#include "core/base/random.h"

namespace proxlens {
namespace {

// Bisects between a setting whose mask keeps too few and one whose mask keeps too many.
Array<double> maskWithRate(double rate, double sparse, double dense,
                           FunctionRef<Array<double>(double)> make) {
  Array<double> mask;
  for (int step = 0; step < 12; ++step) {
    const double middle = (sparse + dense) / 2;
    mask = make(middle);
    const bool enough = std::accumulate(mask.begin(), mask.end(), 0.0) >= rate * mask.size();
    (enough ? dense : sparse) = middle;
  }
  return mask;
}

bool hasPointWithin(const Array<double>& mask, Index x, Index y, double radius) {
  const auto reach = static_cast<Index>(radius);
  const Index last = mask.shape().width - 1;
  for (Index v = std::max<Index>(y - reach, 0); v <= std::min(y + reach, last); ++v) {
    for (Index u = std::max<Index>(x - reach, 0); u <= std::min(x + reach, last); ++u) {
      if (mask(u, v) > 0 && (u - x) * (u - x) + (v - y) * (v - y) < radius * radius) return true;
    }
  }
  return false;
}

}  // namespace

Array<double> poissonDiscMask(Index size, double rate, std::uint64_t seed) {
  std::vector<Index> order(size * size);
  std::iota(order.begin(), order.end(), 0);
  Random random(seed);
  for (int i = static_cast<int>(order.size()) - 1; i > 0; --i) {
    std::swap(order[i], order[random.integer(0, i)]);
  }
  const Index centre = size / 2;
  return maskWithRate(rate, 8, 0, [&](double growth) {
    Array<double> mask(Shape{size, size});
    for (const Index index : order) {
      const Index x = index % size;
      const Index y = index / size;
      // A radius of at most 1 excludes no neighbour, so the lowest frequencies are all measured.
      const double radius = 0.85 + growth * std::hypot(x - centre, y - centre) / size;
      if (!hasPointWithin(mask, x, y, radius)) mask[index] = 1;
    }
    return mask;
  });
}

Array<double> radialMask(Index size, double rate) {
  const Index centre = size / 2;
  return maskWithRate(rate, 1, 4.0 * size, [&](double lines) {
    Array<double> mask(Shape{size, size});
    for (int line = 0; line < lines; ++line) {
      const double angle = std::numbers::pi * line / std::ceil(lines);
      const double longer = std::max(std::abs(std::cos(angle)), std::abs(std::sin(angle)));
      const double stepX = std::cos(angle) / longer;
      const double stepY = std::sin(angle) / longer;
      for (Index step = -centre; step <= centre; ++step) {
        const Index x = centre + std::lround(step * stepX);
        const Index y = centre + std::lround(step * stepY);
        if (x < size && y < size) mask(x, y) = 1;
      }
    }
    return mask;
  });
}

}  // namespace proxlens
