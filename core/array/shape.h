#pragma once

#include <cstddef>
#include <string>

namespace proxlens {

using Index = std::ptrdiff_t;

// Up to three spatial axes, x running fastest, repeated for each channel. A vector is a shape with
// only a width.
struct Shape {
  Index width = 0;
  Index height = 1;
  Index depth = 1;
  Index channels = 1;

  Index voxels() const { return width * height * depth; }
  Index size() const { return voxels() * channels; }
  int axes() const { return depth > 1 ? 3 : 2; }
  Index extent(int axis) const { return axis == 0 ? width : axis == 1 ? height : depth; }
  Index& extent(int axis) { return axis == 0 ? width : axis == 1 ? height : depth; }
  Shape withChannels(Index count) const { return {width, height, depth, count}; }

  bool operator==(const Shape&) const = default;
};

// A box of voxels, taken from every channel.
struct Region {
  Index x = 0;
  Index y = 0;
  Index z = 0;
  Index width = 0;
  Index height = 1;
  Index depth = 1;

  bool operator==(const Region&) const = default;
};

inline Region wholeRegion(const Shape& shape) {
  return {0, 0, 0, shape.width, shape.height, shape.depth};
}

// "640×480", "64×64×32", "640×480 with 3 channels".
std::string describe(const Shape& shape);

}  // namespace proxlens
