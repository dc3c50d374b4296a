#include "core/psf/measured.h"

#include <cmath>

#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// The new centre lies `offset` old voxels from the old one.
Array<double> resampledAlong(const Array<double>& psf, int axis, double ratio, double offset = 0) {
  const Index extent = psf.shape().extent(axis);
  const Index centre = extent / 2;
  Shape shape = psf.shape();
  const auto half = static_cast<Index>(std::ceil(centre / ratio));
  shape.extent(axis) = 2 * half + 1;
  // A larger voxel gathers light over a width whose variance makes up the difference.
  const double width = std::sqrt(std::max(ratio * ratio - 1, 0.0));
  const int samples = 4 * static_cast<int>(std::ceil(ratio));
  requireKernelSize(shape);
  AxisFilter filter(2 * half + 1);
  for (Index to = 0; to < std::ssize(filter); ++to) {
    for (Index from = 0; from < extent; ++from) {
      double weight = 0;
      for (int sample = 0; sample < samples; ++sample)
        weight += lanczos((to - half) * ratio + offset + width * ((sample + 0.5) / samples - 0.5) -
                              (from - centre),
                          3);
      if (weight != 0) filter[to].push_back({from, weight});
    }
  }
  return filteredAlong(psf, axis, std::move(filter));
}

// How far from `centre` along an axis the PSF has any light.
Index reachOfLight(const Array<double>& psf, int axis, double centre) {
  const Shape& shape = psf.shape();
  const Index stride = axis == 0 ? 1 : axis == 1 ? shape.width : shape.width * shape.height;
  double reach = 0;
  for (Index i = 0; i < psf.size(); ++i) {
    const Index place = i / stride % shape.extent(axis);
    if (psf[i] != 0) reach = std::max(reach, std::abs(static_cast<double>(place) - centre));
  }
  return static_cast<Index>(std::ceil(reach));
}

}  // namespace

std::optional<std::array<double, 3>> offsetOfLight(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  // Fourier transforms store a PSF about its corner.
  if (std::ranges::max_element(psf) == psf.begin()) return std::nullopt;
  std::array<double, 3> offset{};
  double total = 0, squares = 0;
  for (Index i = 0; i < psf.size(); ++i) {
    // Cubes weigh the core, and not the haze or a neighbour.
    const double weight = psf[i] * psf[i] * psf[i];
    total += weight;
    Index rest = i;
    for (int axis = 0; axis < 3; rest /= shape.extent(axis++)) {
      const Index steps = rest % shape.extent(axis) - shape.extent(axis) / 2;
      offset[axis] += weight * static_cast<double>(steps);
      squares += weight * static_cast<double>(steps * steps);
    }
  }
  if (!(total > 0)) return std::nullopt;
  for (double& one : offset) one /= total;
  const double shift = std::hypot(offset[0], offset[1], offset[2]);
  const double spread = std::sqrt(std::max(squares / total - shift * shift, 0.0));
  // A camera shake may lie somewhat off centre.
  if (shift < std::max(0.9, 0.5 * spread)) return std::nullopt;
  // Interpolation would ring round a core that is too narrow.
  for (double& one : offset) {
    if (spread < 0.5 || std::abs(one - std::round(one)) < 0.05) one = std::round(one);
  }
  return offset;
}

Array<double> cutAbout(Array<double> psf, const std::array<double, 3>& offset) {
  for (int axis = 0; axis < psf.shape().axes(); ++axis) {
    const Index extent = psf.shape().extent(axis), middle = extent / 2;
    const double centre = static_cast<double>(middle) + offset[axis];
    const Index half = reachOfLight(psf, axis, centre);
    if (offset[axis] == 0 && 2 * half + 1 >= extent) continue;
    const Index lobes = centre == std::round(centre) ? 0 : 3;
    AxisFilter filter(2 * half + 1);
    for (Index to = 0; to < std::ssize(filter); ++to) {
      const double place = centre + static_cast<double>(to - half);
      for (Index from = std::max<Index>(std::lround(place) - lobes, 0);
           from <= std::min<Index>(std::lround(place) + lobes, extent - 1); ++from)
        filter[to].push_back({from, lanczos(place - static_cast<double>(from), 3)});
    }
    psf = filteredAlong(psf, axis, std::move(filter));
    for (double& value : psf) value = std::max(value, 0.0);
  }
  return psf;
}

Array<double> resampled(Array<double> psf, const std::array<double, 3>& ratio) {
  for (int axis = 0; axis < 3; ++axis) {
    if (ratio[axis] != 1 && psf.shape().extent(axis) > 1)
      psf = resampledAlong(psf, axis, ratio[axis]);
  }
  for (double& value : psf) value = std::max(value, 0.0);
  return normalised(std::move(psf));
}

std::optional<std::array<double, 3>> halfVoxelOffset(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  std::array<double, 3> offset{};
  double total = 0;
  for (Index i = 0; i < psf.size(); ++i) {
    // Cubes weigh the core, and not the haze.
    const double weight = psf[i] * psf[i] * psf[i];
    total += weight;
    for (Index axis = 0, rest = i; axis < 3; rest /= shape.extent(static_cast<int>(axis++))) {
      const Index extent = shape.extent(static_cast<int>(axis)), steps = rest % extent - extent / 2;
      if (extent % 2 == 0) offset[axis] += weight * static_cast<double>(steps);
    }
  }
  for (double& one : offset) one = one / total > -0.75 && one / total < -0.1 ? one / total : 0;
  return std::ranges::min(offset) < -0.25 ? std::optional(offset) : std::nullopt;
}

Array<double> recentred(Array<double> psf, const std::array<double, 3>& offset) {
  for (int axis = 0; axis < 3; ++axis) {
    if (offset[axis] != 0) psf = resampledAlong(psf, axis, 1, offset[axis]);
  }
  return resampled(std::move(psf), {1, 1, 1});
}

Array<double> upsideDown(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  Array<double> turned(shape);
  for (Index plane = 0; plane < shape.depth * shape.channels; ++plane) {
    for (Index y = 0; y < shape.height; ++y)
      std::copy_n(psf.row(y, plane), shape.width, turned.row(shape.height - 1 - y, plane));
  }
  return turned;
}

}  // namespace proxlens
