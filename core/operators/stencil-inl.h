// Vector loops over the voxels of a grid and their neighbours. Included once for each target.
#if defined(PROXLENS_STENCIL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PROXLENS_STENCIL_INL_H
#undef PROXLENS_STENCIL_INL_H
#else
#define PROXLENS_STENCIL_INL_H
#endif

#include "core/array/lanes-inl.h"
#include "core/operators/boundary.h"
#include "core/operators/grid.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {

// How far in memory a voxel's neighbours are, up to `reach` steps along each axis. Past the edge of
// a grid that is not periodic they are mirrored, so a difference across the edge is zero.
template <int reach>
struct Neighbours {
  Index offsets[3][2 * reach + 1];

  HWY_INLINE Index operator()(int axis, int steps) const { return offsets[axis][steps + reach]; }

  HWY_INLINE void place(const Grid& grid, int axis, Index index) {
    const Index length = grid.shape.extent(axis);
    const Index stride = axis == 0 ? 1 : grid.shape.width * (axis == 1 ? 1 : grid.shape.height);
    for (int steps = -reach; steps <= reach; ++steps) {
      Index other = index + steps;
      if (other < 0 || other >= length) {
        other = grid.periodic ? wrapped(other, length) : mirrored(other, length);
      }
      offsets[axis][steps + reach] = (other - index) * stride;
    }
  }
};

// Calls body(d, x, neighbours) along one row of a channel; rows count through all its planes.
template <class T, int reach, class Body>
HWY_INLINE void forRow(const Grid& grid, Index row, const Body& body) {
  const Index width = grid.shape.width;
  Neighbours<reach> near;
  near.place(grid, 1, row % grid.shape.height);
  near.place(grid, 2, row / grid.shape.height);
  for (int steps = -reach; steps <= reach; ++steps) near.offsets[0][steps + reach] = steps;

  Index x = std::min<Index>(reach, width);
  const auto run = [&](auto d) HWY_ATTR {
    const auto lanes = static_cast<Index>(Lanes(d));
    for (; x + lanes + reach <= width; x += lanes) body(d, x, near);
  };
  run(ScalableTag<T>());
  if constexpr (MaxLanes(ScalableTag<T>()) > 4) run(CappedTag<T, 4>());
  // One at a time: what is left at the end, and then the start.
  for (Index rest = x; rest < width + std::min<Index>(reach, width); ++rest) {
    const Index single = rest < width ? rest : rest - width;
    Neighbours<reach> edge = near;
    edge.place(grid, 0, single);
    body(CappedTag<T, 1>(), single, edge);
  }
}

// Calls body(begin, end, worker) on blocks of a grid's rows, on all cores, and adds the results.
template <class Body>
HWY_INLINE Sums sumOverRows(const Grid& grid, const Body& shared) {
  const Shape& shape = grid.shape;
  return parallelSum(shape.height * shape.depth, shape.width * shape.channels,
                     [&](Index begin, Index end, int worker) HWY_ATTR HWY_FLATTEN {
                       const Body body = shared;
                       return body(begin, end, worker);
                     });
}

// Calls body(d, index, neighbours, total) for all voxels, by their index in the first channel, and
// returns the total.
template <class T, int reach, class Body>
HWY_INLINE double sumOverVoxels(const Grid& grid, const Body& body) {
  return sumOverRows(grid, [grid, body](Index begin, Index end, int) HWY_ATTR {
    Total total;
    for (Index row = begin; row < end; ++row) {
      forRow<T, reach>(grid, row, [&](auto d, Index x, const auto& near) HWY_ATTR {
        body(d, row * grid.shape.width + x, near, total);
      });
    }
    return Sums{total.value()};
  })[0];
}

// |∇x|² at a voxel, over all channels.
template <class D, class T>
HWY_INLINE Vec<D> squaredGradient(D d, const Grid& grid, const T* x, const Neighbours<1>& near) {
  auto sum = Zero(d);
  for (Index channel = 0; channel < grid.shape.channels; ++channel, x += grid.shape.voxels()) {
    const auto centre = LoadU(d, x);
    const auto alongX = Sub(LoadU(d, x + near(0, 1)), centre);
    const auto alongY = Sub(LoadU(d, x + near(1, 1)), centre);
    sum = MulAdd(alongX, alongX, MulAdd(alongY, alongY, sum));
    if (grid.shape.depth == 1) continue;
    const auto alongZ = Mul(constant(d, grid.depthScale), Sub(LoadU(d, x + near(2, 1)), centre));
    sum = MulAdd(alongZ, alongZ, sum);
  }
  return sum;
}

}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
