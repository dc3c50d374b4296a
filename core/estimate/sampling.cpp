#include "core/estimate/sampling.h"

namespace proxlens {

std::vector<Region> windowsOver(const Shape& shape, const Shape& size, Index overlap) {
  const auto starts = [&](int axis) {
    const Index room = shape.extent(axis) - size.extent(axis);
    const Index gaps = std::min(room, (overlap * room + size.extent(axis) - 1) / size.extent(axis));
    std::vector<Index> found{0};
    for (Index gap = 1; gap <= gaps; ++gap) found.push_back(room * gap / gaps);
    return found;
  };
  std::vector<Region> windows;
  for (const Index z : starts(2)) {
    for (const Index y : starts(1)) {
      for (const Index x : starts(0))
        windows.push_back({x, y, z, size.width, size.height, size.depth});
    }
  }
  return windows;
}

}  // namespace proxlens
