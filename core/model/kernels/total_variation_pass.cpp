#include "core/model/kernels/total_variation_pass.h"

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernels/total_variation_pass.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/step-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// What one pass adds up.
enum PassSum { slopeSum, distanceSum, variationSum, gapSum, massSum, passSums };

// Writes one row of x(w) for each channel, and then one row of x(u) for each.
template <class T>
HWY_NOINLINE HWY_FLATTEN void primalRow(const Step<T> step, const DualPass<T> pass, Index row,
                                        T* primal) {
  const Shape& shape = pass.grid.shape;
  // Without a wrap the dual is 0 at each last index, so ∇ᵀ may always wrap.
  const Grid wrapping{shape, true};
  forRow<T, 1>(wrapping, row, [&](auto d, Index x, const auto& near) HWY_ATTR {
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const Index i = channel * shape.voxels() + row * shape.width + x;
      const auto adjoint = [&](const T* field) HWY_ATTR {
        const auto along = [&](int axis) HWY_ATTR {
          const T* values = field + axis * shape.size() + i;
          return Sub(LoadU(d, values + near(axis, -1)), LoadU(d, values));
        };
        const auto flat = Add(along(0), along(1));
        return shape.depth > 1 ? MulAdd(constant(d, pass.grid.depthScale), along(2), flat) : flat;
      };
      const auto now = adjoint(pass.dual);
      const auto ahead = MulAdd(constant(d, pass.inertia), Sub(now, adjoint(pass.previous)), now);
      const auto store = [&](auto pull, Index line) HWY_ATTR {
        const auto free = NegMulAdd(step.length(d, i), pull, step.forward(d, i));
        StoreU(clipped(d, free, pass.bounds.lower, pass.bounds.upper), d,
               primal + line * shape.width + x);
      };
      store(now, channel);
      store(ahead, shape.channels + channel);
    }
  });
}

// `rows` holds the current primal row, the next along y, and the next along z.
template <class T>
HWY_INLINE void dualRow(const Step<T>& step, const DualPass<T>& pass, Index row,
                        const std::array<T*, 3>& rows, Total* totals) {
  const Shape& shape = pass.grid.shape;
  forRow<T, 1>(pass.grid, row, [&](auto d, Index x, const auto& near) HWY_ATTR {
    const Index voxel = row * shape.width + x;
    const auto dualStep = loadOr(d, pass.steps, voxel, pass.step);
    auto squares = Zero(d), pairing = Zero(d), dualSquares = Zero(d);
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const Index i = channel * shape.voxels() + voxel;
      const Index now = channel * shape.width + x;
      const Index ahead = now + shape.channels * shape.width;
      const auto centre = LoadU(d, rows[0] + now);
      const auto centreAhead = LoadU(d, rows[0] + ahead);
      const auto along = [&](int axis, const T* neighbour) HWY_ATTR {
        const auto scale = constant(d, pass.grid.scale(axis));
        const auto difference = Mul(scale, Sub(LoadU(d, neighbour + now), centre));
        const auto ascent = Mul(scale, Sub(LoadU(d, neighbour + ahead), centreAhead));
        const Index at = axis * shape.size() + i;
        const auto w = LoadU(d, pass.dual + at);
        const auto u = MulAdd(constant(d, pass.inertia), Sub(w, LoadU(d, pass.previous + at)), w);
        const auto next = MulAdd(dualStep, ascent, u);
        StoreU(next, d, pass.next + at);
        squares = MulAdd(difference, difference, squares);
        pairing = MulAdd(w, difference, pairing);
        dualSquares = MulAdd(next, next, dualSquares);
      };
      along(0, rows[0] + near(0, 1));
      along(1, rows[1]);
      if (shape.depth > 1) along(2, rows[2]);
      StoreU(centre, d, pass.result + i);
      step.measure(d, i, centre, totals[slopeSum], totals[distanceSum]);
      totals[massSum].add(d, Abs(centre));
    }
    const auto weight = constant(d, pass.weight);
    const auto norm = Sqrt(squares);
    totals[variationSum].add(d, norm);
    totals[gapSum].add(d, MulSub(weight, norm, pairing));
    const auto cut = Div(weight, Max(Sqrt(dualSquares), weight));
    for (Index at = voxel; at < shape.axes() * shape.size(); at += shape.voxels()) {
      StoreU(Mul(cut, LoadU(d, pass.next + at)), d, pass.next + at);
    }
  });
}

// The primal lives in three rows for each worker, so the arrays are read and written only once.
template <class T>
Sums passKernel(const StepRequest<T>& request, const DualPass<T>& pass) {
  const Step<T> step(request);
  return sumOverRows(pass.grid, [=](Index begin, Index end, int worker) HWY_ATTR {
    const Shape& shape = pass.grid.shape;
    std::array<T*, 3> rows{pass.scratch->row(0, worker), pass.scratch->row(1, worker),
                           pass.scratch->row(2, worker)};
    Total totals[passSums];
    for (Index row = begin; row < end; ++row) {
      Neighbours<1> near;
      near.place(pass.grid, 1, row % shape.height);
      near.place(pass.grid, 2, row / shape.height);
      if (row == begin || row % shape.height == 0) primalRow(step, pass, row, rows[0]);
      for (int axis = 1; axis < shape.axes(); ++axis) {
        primalRow(step, pass, row + near(axis, 1) / shape.width, rows[axis]);
      }
      dualRow(step, pass, row, rows, totals);
      std::swap(rows[0], rows[1]);
    }
    Sums sums{};
    for (int sum = 0; sum < passSums; ++sum) sums[sum] = totals[sum].value();
    return sums;
  });
}

template <class T>
void stepsKernel(const Grid& grid, const T* metric, double steplength, T* steps) {
  sumOverVoxels<T, 1>(grid, [=](auto d, Index voxel, const auto& near, Total&) HWY_ATTR {
    auto greatest = constant(d, leastDualMetric);
    for (Index i = voxel; i < grid.shape.size(); i += grid.shape.voxels()) {
      for (int axis = 0; axis < grid.shape.axes(); ++axis) {
        greatest = Max(greatest, Add(LoadU(d, metric + i), LoadU(d, metric + i + near(axis, 1))));
      }
    }
    StoreU(Div(constant(d, 1 / (2 * grid.squaredScales() * steplength)), greatest), d,
           steps + voxel);
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

using enum HWY_NAMESPACE::PassSum;

Shape dualScratchShape(const Grid& grid) {
  // The fourth row keeps workers off each other's cache lines.
  return {2 * grid.shape.channels * grid.shape.width, 4, workerCapacity()};
}

template <class T>
DualMeasures runDualPass(const StepRequest<T>& request, const DualPass<T>& pass) {
  const Sums sums = PROXLENS_DISPATCH(passKernel<T>)(request, pass);
  return {.step = {.slope = sums[slopeSum],
                   .distance = sums[distanceSum],
                   .value = pass.weight * sums[variationSum]},
          .gap = sums[gapSum],
          .mass = sums[massSum]};
}

template <class T>
void fillDualSteps(const Grid& grid, const Array<T>& metric, double steplength, Array<T>& steps) {
  PROXLENS_DISPATCH(stepsKernel<T>)(grid, metric.data(), steplength, steps.data());
}

template DualMeasures runDualPass(const StepRequest<float>&, const DualPass<float>&);
template DualMeasures runDualPass(const StepRequest<double>&, const DualPass<double>&);
template void fillDualSteps(const Grid&, const Array<float>&, double, Array<float>&);
template void fillDualSteps(const Grid&, const Array<double>&, double, Array<double>&);

}  // namespace proxlens
#endif
