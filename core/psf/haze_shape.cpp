#include "core/psf/haze_shape.h"

#include <algorithm>
#include <cmath>

namespace proxlens {
namespace {

// Limits on the cost, set by judgement. The stack with the kernel's margin may have this many
// voxels, or so many times those that it has under the focused kernel.
constexpr double easyVoxels = 3.5e6;
constexpr double mostGrowth = 2;
// Tiles overlap by the kernel's radius.
constexpr Index widestRadius = 64;
// A slice whose cone is wider than so many radii leaves too little of its light in the kernel.
constexpr double widestCone = 2.5;
constexpr Shape smallStack{64, 64, 32};

double voxelsWithMargin(const Shape& image, const Shape& kernel) {
  double voxels = 1;
  for (int axis = 0; axis < 3; ++axis) voxels *= image.extent(axis) + kernel.extent(axis) - 1.0;
  return voxels;
}

}  // namespace

Shape shapeForHaze(const Shape& focused, double slope, Shape image,
                   FunctionRef<bool(const Shape&)> affordable) {
  if (image.width == 0) image = smallStack;
  const double budget = std::max(easyVoxels, mostGrowth * voxelsWithMargin(image, focused));
  const Index least = focused.width / 2;
  const Index most =
      std::max(least, std::min(widestRadius, std::max(image.width, image.height) / 2));
  Shape shape = focused;
  for (Index slices = focused.depth / 2 + 1; slices < image.depth; ++slices) {
    const double cone = slope * static_cast<double>(slices);
    if (cone > widestCone * static_cast<double>(most)) break;
    // Half of the last slice's light lies within this, and depth matters more than the rest.
    const Index radius = std::clamp(static_cast<Index>(std::ceil(0.75 * cone)), least, most);
    const Shape larger{2 * radius + 1, 2 * radius + 1, 2 * slices + 1};
    if (voxelsWithMargin(image, larger) > budget || !affordable(larger)) break;
    shape = larger;
  }
  return shape;
}

}  // namespace proxlens
