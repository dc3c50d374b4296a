#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernels/first_order_prior.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/smooth_prior-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
double valueKernel(const Grid& grid, const Potential& prior, const T* x) {
  return sumOverVoxels<T, 1>(grid, [=](auto d, Index i, const auto& near, Total& total) HWY_ATTR {
    total.add(d,
              potential(d, prior, squaredGradient(d, grid, x + i, near), static_cast<T*>(nullptr)));
  });
}

// Writes w along one row, and returns the row's part of the value.
template <class T>
HWY_NOINLINE HWY_FLATTEN double weighRow(const Grid grid, const Potential prior, const T* x,
                                         Index row, T* weights) {
  Total total;
  const T* values = x + row * grid.shape.width;
  forRow<T, 1>(grid, row, [&](auto d, Index i, const auto& near) HWY_ATTR {
    total.add(d, potential(d, prior, squaredGradient(d, grid, values + i, near), weights + i));
  });
  return total.value();
}

// The gradient is ∇ᵀ(w∇x): each difference that touches a voxel pulls it by w times the difference.
// V is x times the sum of those w. `before[axis]` holds w one step back along y and z.
template <class T>
HWY_INLINE void addRow(const Grid& grid, double weight, const T* x, Index row, const T* here,
                       const std::array<T*, 3>& before, const GradientSum<T>& sum) {
  forRow<T, 1>(grid, row, [&](auto d, Index i, const auto& near) HWY_ATTR {
    for (Index at = row * grid.shape.width + i; at < grid.shape.size(); at += grid.shape.voxels()) {
      const auto centre = LoadU(d, x + at);
      auto gradient = Zero(d);
      auto weights = Zero(d);
      const auto pull = [&](Index offset, auto w) HWY_ATTR {
        if (offset == 0) return;
        gradient = MulAdd(w, Sub(centre, LoadU(d, x + at + offset)), gradient);
        weights = Add(weights, w);
      };
      const auto own = LoadU(d, here + i);
      pull(near(0, 1), own);
      pull(near(0, -1), LoadU(d, here + i + near(0, -1)));
      pull(near(1, 1), own);
      pull(near(1, -1), LoadU(d, before[1] + i));
      if (grid.shape.depth > 1) {
        const auto scale = constant(d, grid.depthScale * grid.depthScale);
        pull(near(2, 1), Mul(scale, own));
        pull(near(2, -1), Mul(scale, LoadU(d, before[2] + i)));
      }
      addPrior(d, sum, at, weight, gradient,
               Mul(Add(centre, constant(d, sum.split.shift)), weights));
    }
  });
}

// One pass: w lives in three rows for each worker, and never in a whole array.
template <class T>
double gradientKernel(const Grid& grid, const Potential& prior, const T* x,
                      const GradientSum<T>& sum, Array<T>* scratch) {
  return sumOverRows(grid, [=](Index begin, Index end, int worker) HWY_ATTR {
    const Index height = grid.shape.height;
    T* here = scratch->row(0, worker);
    std::array<T*, 3> before{nullptr, scratch->row(1, worker), scratch->row(2, worker)};
    double total = 0;
    for (Index row = begin; row < end; ++row) {
      const Index y = row % height;
      if (row == begin || y == 0)
        weighRow(grid, prior, x, row - y + wrapped(y - 1, height), before[1]);
      if (grid.shape.depth > 1) {
        weighRow(grid, prior, x, wrapped(row - height, height * grid.shape.depth), before[2]);
      }
      total += weighRow(grid, prior, x, row, here);
      addRow(grid, prior.weight, x, row, here, before, sum);
      std::swap(here, before[1]);
    }
    return Sums{total};
  })[0];
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

namespace {

template <class T>
class FirstOrderPrior final : public SmoothPrior<T> {
 public:
  FirstOrderPrior(const Grid& grid, const Potential& prior)
      : grid_(grid), prior_(prior), rows_(Shape{grid.shape.width, 4, workerCapacity()}) {}

  double value(const Array<T>& x) override {
    return prior_.weight * PROXLENS_DISPATCH(valueKernel<T>)(grid_, prior_, x.data());
  }

  double addGradient(const Array<T>& x, const GradientSum<T>& sum) override {
    return prior_.weight *
           PROXLENS_DISPATCH(gradientKernel<T>)(grid_, prior_, x.data(), sum, &rows_);
  }

 private:
  Grid grid_;
  Potential prior_;
  Array<T> rows_;  // The fourth row keeps workers off each other's cache lines.
};

}  // namespace

template <class T>
std::unique_ptr<SmoothPrior<T>> makeFirstOrderPrior(const Grid& grid, const Potential& prior) {
  return std::make_unique<FirstOrderPrior<T>>(grid, prior);
}

template std::unique_ptr<SmoothPrior<float>> makeFirstOrderPrior(const Grid&, const Potential&);
template std::unique_ptr<SmoothPrior<double>> makeFirstOrderPrior(const Grid&, const Potential&);

}  // namespace proxlens
#endif
