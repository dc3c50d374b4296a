#include "core/blind/varying/kernel_field.h"

#include <cmath>

#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// Shifts by fractions of a pixel and the mixing of nodes both widen a kernel, and one that is too
// wide sharpens too much. This multiple of ∇ᵀ∇k, fitted on simulated photographs, makes up for it.
constexpr double thinning = 0.22;

Array<double> thinned(const Kernel& kernel) {
  const Index side = sideOf(kernel) + 2;
  const Array<double> wide(framed(kernel, side));
  Array<double> thin(wide.shape());
  for (Index y = 1; y + 1 < side; ++y) {
    for (Index x = 1; x + 1 < side; ++x) {
      const double around = wide(x - 1, y) + wide(x + 1, y) + wide(x, y - 1) + wide(x, y + 1);
      thin(x, y) = std::max(wide(x, y) + thinning * (4 * wide(x, y) - around), 0.0);
    }
  }
  return thin;
}

}  // namespace

Blur blurOnGrid(KernelField field, double scale, const Shape& grid, const Shape& picture,
                const SizeLimit& limit) {
  const auto pixel = [&](int axis, Index node) {
    const Index count = grid.extent(axis);
    return (picture.extent(axis) - 1.0) * (count > 1 ? node / (count - 1.0) : 0.5);
  };
  std::vector<Array<double>> kernels;
  Index reach = 0;
  for (Index node = 0; node < grid.voxels(); ++node) {
    Array<double> kernel =
        thinned(field({pixel(0, node % grid.width), pixel(1, node / grid.width)}));
    if (scale < 1) {
      const Index side = static_cast<Index>(std::ceil(kernel.shape().width / scale)) | 1;
      kernel = rescaled(kernel, 1 / scale, {side, side});
    }
    const Index side = kernel.shape().width;
    const double faintest = 1e-4 * std::ranges::max(kernel);
    for (Index i = 0; i < kernel.size(); ++i) {
      if (kernel[i] > faintest)
        reach = std::max({reach, std::abs(i % side - side / 2), std::abs(i / side - side / 2)});
    }
    kernels.push_back(std::move(kernel));
  }
  reach = std::min(reach, limit.on(1) / 2);
  for (Array<double>& kernel : kernels) {
    const Index corner = kernel.shape().width / 2 - reach;
    kernel = normalised(crop(kernel, {corner, corner, 0, 2 * reach + 1, 2 * reach + 1}));
  }
  return {grid, std::move(kernels), wholeRegion(picture)};
}

void addShifted(const float* source, Index sourceSide, Place shift, float weight, float* target,
                Index targetSide) {
  const Index middles = targetSide / 2 - sourceSide / 2;
  const double left = std::floor(shift.real()), top = std::floor(shift.imag());
  const auto right = static_cast<float>(shift.real() - left);
  const auto lower = static_cast<float>(shift.imag() - top);
  for (Index corner = 0; corner < 4; ++corner) {
    const Index dx = static_cast<Index>(left) + corner % 2 + middles;
    const Index dy = static_cast<Index>(top) + corner / 2 + middles;
    const float share =
        weight * (corner % 2 == 1 ? right : 1 - right) * (corner > 1 ? lower : 1 - lower);
    if (share == 0) continue;
    const Index begin = std::max<Index>(-dx, 0), end = std::min(sourceSide, targetSide - dx);
    for (Index y = std::max<Index>(-dy, 0); y < std::min(sourceSide, targetSide - dy); ++y) {
      const float* from = source + y * sourceSide;
      float* to = target + (y + dy) * targetSide;
      for (Index x = begin; x < end; ++x) to[x + dx] += share * from[x];
    }
  }
}

}  // namespace proxlens
