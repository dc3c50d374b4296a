#include "core/operators/differences.h"

#include <cmath>
#include <numbers>

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/operators/differences.cpp"
#include <hwy/foreach_target.h>

#include "core/operators/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
void differenceKernel(const Grid& grid, const T* x, T* field) {
  sumOverVoxels<T, 1>(grid, [=](auto d, Index voxel, const auto& near, Total&) HWY_ATTR {
    for (Index i = voxel; i < grid.shape.size(); i += grid.shape.voxels()) {
      for (int axis = 0; axis < grid.shape.axes(); ++axis) {
        const auto difference = Sub(LoadU(d, x + i + near(axis, 1)), LoadU(d, x + i));
        StoreU(Mul(constant(d, grid.scale(axis)), difference), d,
               field + axis * grid.shape.size() + i);
      }
    }
  });
}

template <class T>
void adjointKernel(const Grid& grid, const T* field, T* x) {
  sumOverVoxels<T, 1>(grid, [=](auto d, Index voxel, const auto& near, Total&) HWY_ATTR {
    for (Index i = voxel; i < grid.shape.size(); i += grid.shape.voxels()) {
      auto sum = Zero(d);
      for (int axis = 0; axis < grid.shape.axes(); ++axis) {
        const T* along = field + axis * grid.shape.size() + i;
        const auto scale = constant(d, grid.scale(axis));
        // A voxel that is its own neighbour has no difference on that side.
        if (near(axis, -1) != 0) sum = MulAdd(scale, LoadU(d, along + near(axis, -1)), sum);
        if (near(axis, 1) != 0) sum = NegMulAdd(scale, LoadU(d, along), sum);
      }
      StoreU(sum, d, x + i);
    }
  });
}

template <class T>
double variationKernel(const Grid& grid, const T* x) {
  return sumOverVoxels<T, 1>(grid, [=](auto d, Index i, const auto& near, Total& total) HWY_ATTR {
    total.add(d, Sqrt(squaredGradient(d, grid, x + i, near)));
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
void Differences<T>::apply(const Array<T>& input, Array<T>& output) {
  PROXLENS_DISPATCH(differenceKernel<T>)(grid_, input.data(), output.data());
}

template <class T>
void Differences<T>::applyAdjoint(const Array<T>& input, Array<T>& output) {
  PROXLENS_DISPATCH(adjointKernel<T>)(grid_, input.data(), output.data());
}

template <class T>
double totalVariation(const Grid& grid, const Array<T>& x) {
  return PROXLENS_DISPATCH(variationKernel<T>)(grid, x.data());
}

double laplacianEigenvalue(const Grid& grid, Index index) {
  double sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const Index length = grid.shape.extent(axis);
    const Index stored = axis == 0 ? length / 2 + 1 : length;
    const double chord =
        2 * grid.scale(axis) * std::sin(std::numbers::pi * (index % stored) / length);
    sum += chord * chord;
    index /= stored;
  }
  return sum;
}

template class Differences<float>;
template class Differences<double>;
template double totalVariation(const Grid&, const Array<float>&);
template double totalVariation(const Grid&, const Array<double>&);

}  // namespace proxlens
#endif
