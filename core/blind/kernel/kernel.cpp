#include "core/blind/kernel/kernel.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/blind/kernel/periodic_plane.h"
#include "core/estimate/sampling.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

Kernel summingToOne(Kernel kernel) {
  const double sum = std::accumulate(kernel.begin(), kernel.end(), 0.0);
  if (!(sum > 0) || !std::isfinite(sum)) return pointKernel();
  for (float& value : kernel) value = static_cast<float>(value / sum);
  return kernel;
}

// The square of this odd side about the pixel (x, y), with zeros beyond the plane.
Kernel squareAbout(const Array<float>& plane, Index x, Index y, Index side) {
  Kernel square(Shape{side, side});
  for (Index row = 0; row < plane.shape().height; ++row) {
    for (Index column = 0; column < plane.shape().width; ++column) {
      if (std::max(std::abs(column - x), std::abs(row - y)) <= side / 2)
        square(column - x + side / 2, row - y + side / 2) = plane(column, row);
    }
  }
  return square;
}

// The first column and row with light, and then the last ones.
std::array<Index, 4> extentOf(const Kernel& kernel) {
  const Index side = sideOf(kernel);
  std::array<Index, 4> extent{side, side, 0, 0};
  for (Index i = 0; i < kernel.size(); ++i) {
    if (kernel[i] <= 0) continue;
    const auto [left, top, right, bottom] = extent;
    extent = {std::min(left, i % side), std::min(top, i / side), std::max(right, i % side),
              std::max(bottom, i / side)};
  }
  return extent;
}

// That of function(x + iy), weighted by the light.
template <class Function>
auto meanOver(const Kernel& kernel, const Function& function) {
  decltype(function(Place())) sum{};
  for (Index y = 0; y < sideOf(kernel); ++y) {
    for (Index x = 0; x < sideOf(kernel); ++x) sum += double{kernel(x, y)} * function(Place(x, y));
  }
  return sum;
}

Place centreOfMass(const Kernel& kernel) {
  return meanOver(kernel, [](Place place) { return place; });
}

// Calls visit(index) on a pixel and on each of its neighbours.
template <class Visit>
void around(Index at, Index side, const Visit& visit) {
  for (Index y = std::max<Index>(at / side - 1, 0); y <= std::min(at / side + 1, side - 1); ++y) {
    for (Index x = std::max<Index>(at % side - 1, 0); x <= std::min(at % side + 1, side - 1); ++x) {
      visit(y * side + x);
    }
  }
}

}  // namespace

Kernel pointKernel() {
  return Kernel(Shape{1, 1}, 1);
}

Kernel kernelFrom(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  return summingToOne(squareAbout(Array<float>(psf), shape.width / 2, shape.height / 2,
                                  std::max(shape.width, shape.height) | 1));
}

Kernel framed(const Kernel& kernel, Index side) {
  return summingToOne(squareAbout(kernel, sideOf(kernel) / 2, sideOf(kernel) / 2, side));
}

Kernel trimmed(const Kernel& kernel) {
  const auto [left, top, right, bottom] = extentOf(kernel);
  return squareAbout(kernel, (left + right) / 2, (top + bottom) / 2,
                     (std::max(right - left, bottom - top) + 1) | 1);
}

Kernel centredOnMass(const Kernel& kernel) {
  const auto [left, top, right, bottom] = extentOf(kernel);
  const Place centre = centreOfMass(kernel);
  const Index x = std::lround(centre.real());
  const Index y = std::lround(centre.imag());
  return squareAbout(kernel, x, y, 2 * std::max({x - left, right - x, y - top, bottom - y}) + 1);
}

Kernel confined(const Kernel& kernel, Index side) {
  const Index own = sideOf(kernel);
  if (own <= side) return kernel;
  Array<double> sums(Shape{own + 1, own + 1});  // A summed-area table.
  for (Index y = 0; y < own; ++y) {
    for (Index x = 0; x < own; ++x)
      sums(x + 1, y + 1) = kernel(x, y) + sums(x, y + 1) + sums(x + 1, y) - sums(x, y);
  }
  const auto worth = [&](const Region& window) {
    const Index x = window.x, y = window.y;
    return sums(x + side, y + side) - sums(x, y + side) - sums(x + side, y) + sums(x, y) -
           1e-9 * std::hypot(2 * x + side - own, 2 * y + side - own);
  };
  const std::vector<Region> windows = windowsOver(kernel.shape(), {side, side}, side);
  return summingToOne(crop(kernel, std::ranges::max(windows, {}, worth)));
}

Kernel zoomed(const Kernel& kernel, double zoom) {
  if (zoom == 1) return kernel;
  const Index side = static_cast<Index>(std::ceil((sideOf(kernel) + 1) * zoom) + 1) | 1;
  return trimmed(kernelFrom(rescaled(Array<double>(kernel), zoom, {side, side})));
}

Kernel cleaned(const Kernel& kernel, double faintest, double smallestIsland) {
  const Index side = sideOf(kernel);
  Kernel local(kernel.shape());
  for (Index i = 0; i < kernel.size(); ++i) {
    if (kernel[i] > 0) around(i, side, [&](Index near) { local[near] += kernel[i]; });
  }
  const double floor = faintest * std::ranges::max(local);
  const double least = smallestIsland * std::accumulate(kernel.begin(), kernel.end(), 0.0);
  Kernel kept(kernel.shape());
  std::vector<Index> island;
  const auto join = [&](Index at) {
    if (local[at] > floor) island.push_back(at);
    local[at] = 0;
  };
  for (Index seed = 0; seed < kernel.size(); ++seed) {
    island.clear();
    join(seed);
    double light = 0;
    for (std::size_t next = 0; next < island.size();) {
      const Index at = island[next++];
      light += kernel[at];
      around(at, side, join);
    }
    if (light < least) continue;
    for (const Index at : island) kept[at] = kernel[at];
  }
  return summingToOne(std::ranges::max(kept) > 0 ? std::move(kept) : Kernel(kernel));
}

double likeness(const Kernel& first, const Kernel& second) {
  const Index side = fastLength(sideOf(first) + sideOf(second) + 4);
  const PeriodicPlane plane({side, side});
  Spectrum one = plane.transfer(first);
  Spectrum other = plane.transfer(second);
  Spectrum both = one;
  for (Index i = 0; i < both.size(); ++i) {
    const float smoothing = std::exp(-0.7F * plane.laplacian()[i]);
    both[i] = smoothing * one[i] * std::conj(other[i]);
    one[i] = smoothing * std::norm(one[i]);
    other[i] = smoothing * std::norm(other[i]);
  }
  return std::ranges::max(plane.inverse(both)) /
         std::sqrt(plane.inverse(one)[0] * plane.inverse(other)[0]);
}

Spread spreadOf(const Kernel& kernel) {
  const Place centre = centreOfMass(kernel);
  const double total = meanOver(kernel, [&](Place place) { return std::norm(place - centre); });
  // The mean of (x − iy)² has modulus σ₁² − σ₂², and twice the long axis's angle as its argument.
  const Place skew =
      meanOver(kernel, [&](Place at) { return std::conj((at - centre) * (at - centre)); });
  return {std::sqrt((total + std::abs(skew)) / 2),
          std::sqrt(std::max(total - std::abs(skew), 0.0) / 2),
          std::arg(skew) * 90 / std::numbers::pi};
}

}  // namespace proxlens
