#include "core/psf/measured.h"

#include <cmath>

#include "core/operators/blur.h"
#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

double middleOf(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

struct Rim {
  double level = 0;
  double deviation = 0;
};

// Of the outermost pixels of every slice.
Rim rimOf(const Array<double>& psf, Index channel) {
  const Shape& shape = psf.shape();
  std::vector<double> values;
  for (Index i = 0; i < shape.voxels(); ++i) {
    const Index x = i % shape.width, y = i / shape.width % shape.height;
    if (x == 0 || y == 0 || x == shape.width - 1 || y == shape.height - 1)
      values.push_back(psf.row(0, 0, channel)[i]);
  }
  const double middle = middleOf(values);
  std::vector<double> distances(values.size());
  std::ranges::transform(values, distances.begin(),
                         [&](double value) { return std::abs(value - middle); });
  // Whole numbers make a median coarse, so the moments of the values near it are taken.
  const double reach = 5 * middleOf(distances) + 0.01 * std::abs(middle);
  double count = 0, sum = 0, squares = 0;
  for (const double value : values) {
    if (std::abs(value - middle) > reach) continue;
    ++count;
    sum += value - middle;
    squares += std::pow(value - middle, 2);
  }
  return {middle + sum / count,
          std::sqrt(std::max(squares / count - std::pow(sum / count, 2), 0.0))};
}

Array<double> meansOver(const Array<double>& values, Index side) {
  Array<double> means(values.shape());
  makeBlur<double>(values.shape(), boxPsf(side), Boundary::zero)->apply(values, means);
  return means;
}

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

}  // namespace

std::optional<double> offsetOf(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  const Array<double> first = channelsOf(psf, 0);
  double sum = 0;
  for (const double value : first) sum += value;
  if (std::min(shape.width, shape.height) < 7 || !std::isfinite(sum)) return std::nullopt;
  const auto [level, deviation] = rimOf(first, 0);
  // The wings of a PSF fall outwards, and an offset does not. A box has no peak above its rim.
  const double inner =
      rimOf(crop(first, {1, 1, 0, shape.width - 2, shape.height - 2, shape.depth}), 0).level;
  const bool even = level > 4 * deviation && inner < 1.05 * level &&
                    finiteRange(first).high > 1.3 * level + 10 * deviation;
  return even && level * shape.voxels() > 0.1 * sum ? std::optional(level) : std::nullopt;
}

Array<double> withoutOffset(const Array<double>& psf) {
  Array<double> result(psf.shape());
  for (Index channel = 0; channel < psf.shape().channels; ++channel) {
    const auto [level, deviation] = rimOf(psf, channel);
    Array<double> light = channelsOf(psf, channel);
    for (double& value : light) value -= level;
    // A voxel that is lost in the noise takes the mean of a square in which the light is not.
    const Array<double> near = meansOver(light, 3), far = meansOver(light, 7);
    for (Index i = 0; i < light.size(); ++i) {
      result.row(0, 0, channel)[i] = near[i] > 4 * deviation / 3 ? std::max(light[i], 0.0)
                                     : far[i] > 3 * deviation / 7
                                         ? std::min(far[i], std::max(near[i], 0.0) + deviation / 3)
                                         : 0;
    }
  }
  return result;
}

std::optional<std::array<double, 3>> voxelRatio(const Image& psf, const Metadata& picture) {
  const Metadata& own = psf.metadata;
  const auto ratio = [](double wanted, double given) {
    return wanted > 0 && given > 0 ? wanted / given : 1;
  };
  if (std::max(own.spacingX, picture.spacingX) > widestMicroscopePixel) return std::nullopt;
  const double across = ratio(picture.spacingX, own.spacingX);
  const std::array ratios{
      across, picture.spacingY > 0 && own.spacingY > 0 ? picture.spacingY / own.spacingY : across,
      psf.shape().depth > 1 ? ratio(picture.spacingZ, own.spacingZ) : 1};
  const auto octaves = [](double one) { return std::abs(std::log2(one)); };
  // Beyond a factor of 16, one of the two sizes is in another unit or is a placeholder.
  const double most = octaves(std::ranges::max(ratios, {}, octaves));
  return most > 0.02 && most <= 4 ? std::optional(ratios) : std::nullopt;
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
  if (shape.depth == 1) return std::nullopt;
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
