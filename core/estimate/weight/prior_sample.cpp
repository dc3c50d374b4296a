#include "core/estimate/weight/prior_sample.h"

#include <array>

#include "core/estimate/sampling.h"

namespace proxlens {
namespace {

// A limit on the cost: a picture of more pixels is sampled.
constexpr Index wholeUpTo = 320 * 320;
// Where the crops rank by contrast, from the busiest at 0. Busy parts weigh most in the error.
constexpr std::array ranks{0.02, 0.12, 0.3, 0.55};

// The mean absolute difference between pixels a few apart, which survives a blur. Missing and
// saturated pixels count as 0, and so does a region that is mostly such pixels.
double contrast(const Array<double>& data, double saturation) {
  const Shape& shape = data.shape();
  const Index reach = std::min<Index>(shape.width - 1, 6);
  const Index channel = shape.channels / 2;
  double sum = 0;
  Index usable = 0, all = 0;
  for (Index z = 0; z < shape.depth; z += 2) {
    for (Index y = 0; y < shape.height; y += 4) {
      const Index below = std::min(y + reach, shape.height - 1);
      for (Index x = 0; x + reach < shape.width; x += 4, ++all) {
        const double here = data(x, y, z, channel);
        const double change = std::abs(data(x + reach, y, z, channel) - here) +
                              std::abs(data(x, below, z, channel) - here);
        if (!std::isfinite(change) || here >= saturation) continue;
        sum += change;
        ++usable;
      }
    }
  }
  return 2 * usable > all ? sum / static_cast<double>(all) : 0;
}

// Regions of this size that cover the picture, the busiest first. Blank ones are left out.
std::vector<Region> ranked(const Shape& shape, RegionReader read, const Shape& size,
                           double saturation) {
  std::vector<std::pair<double, Region>> scored;
  for (const Region& window : windowsOver(shape, size)) {
    scored.emplace_back(contrast(read(window), saturation), window);
  }
  std::stable_sort(scored.begin(), scored.end(),
                   [](auto& a, auto& b) { return a.first > b.first; });
  std::vector<Region> regions;
  for (const auto& [score, region] : scored) {
    if (score > 0 || regions.empty()) regions.push_back(region);
  }
  return regions;
}

Shape cropShape(const Shape& shape, const Shape& psf) {
  const auto side = [&](int axis, Index least, Index most) {
    return std::min(shape.extent(axis), std::clamp(3 * psf.extent(axis), least, most));
  };
  // A widefield kernel brings a deep margin, so its block is smaller.
  if (psf.depth > 40) return {side(0, 64, 64), side(1, 64, 64), side(2, 32, 32)};
  return shape.depth > 1 ? Shape{side(0, 64, 96), side(1, 64, 96), side(2, 24, 40)}
                         : Shape{side(0, 144, 320), side(1, 144, 320)};
}

}  // namespace

Shape sampleShape(const Shape& shape, const Shape& psf) {
  const Shape size = cropShape(shape, psf);
  const Index count =
      shape.depth > 1 ? 1 : std::clamp<Index>(wholeUpTo * 2 / size.voxels(), 2, ranks.size());
  if (shape.voxels() <= std::max(wholeUpTo, count * size.voxels())) return shape;
  return {size.width, size.height, size.depth * count, shape.channels};
}

PriorSample samplePicture(const Shape& shape, RegionReader read, const Shape& psf,
                          const Model& model) {
  const Shape stacked = sampleShape(shape, psf);
  if (stacked == shape) return {read(wholeRegion(shape)), model};
  const Shape size = cropShape(shape, psf);
  const Index count = stacked.depth / size.depth;

  PriorSample sample{Array<double>(stacked), model};
  sample.model.boundary = Boundary::open;
  if (shape.depth == 1) sample.model.depthScale = 0;
  // The fixed sum applies to the whole picture, not to crops.
  if (model.constraint.kind == ConstraintKind::flux) sample.model.constraint = {};
  const std::vector<Region> regions = ranked(shape, read, size, model.saturation);
  std::size_t taken = 0;
  for (Index number = 0; number < count; ++number) {
    const auto rank = static_cast<std::size_t>(ranks[number] * static_cast<double>(regions.size()));
    taken = std::min(std::max(rank, number > 0 ? taken + 1 : 0), regions.size() - 1);
    const Array<double> part = read(sample.crops.emplace_back(regions[taken]));
    for (Index channel = 0; channel < shape.channels; ++channel) {
      std::copy_n(part.row(0, 0, channel), size.voxels(), sample.data.row(0, number, channel));
    }
  }
  return sample;
}

}  // namespace proxlens
