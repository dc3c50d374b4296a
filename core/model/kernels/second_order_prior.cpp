#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernels/second_order_prior.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/smooth_prior-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// The second difference along an axis, `steps` from x.
template <class D, class T, class Near>
HWY_INLINE Vec<D> pure(D d, const T* x, const Near& near, int axis, int steps) {
  const auto centre = LoadU(d, x + near(axis, steps));
  return Add(Sub(LoadU(d, x + near(axis, steps + 1)), centre),
             Sub(LoadU(d, x + near(axis, steps - 1)), centre));
}

// The mixed difference over the cell between x and its neighbours at two offsets.
template <class D, class T>
HWY_INLINE Vec<D> mixed(D d, const T* x, Index first, Index second) {
  return Sub(Sub(LoadU(d, x + first + second), LoadU(d, x + second)),
             Sub(LoadU(d, x + first), LoadU(d, x)));
}

// Calls visit(a, b, factor) for each entry of the Hessian on or above its diagonal. The factor is
// the entry's share in the squared Frobenius norm.
template <class Visit>
HWY_INLINE void forEntries(const Grid& grid, const Visit& visit) {
  visit(0, 0, 1.0);
  visit(1, 1, 1.0);
  visit(0, 1, 2.0);
  if (grid.shape.depth == 1) return;
  const double scale = grid.depthScale * grid.depthScale;
  visit(2, 2, scale * scale);
  visit(0, 2, 2 * scale);
  visit(1, 2, 2 * scale);
}

template <class T>
double valueKernel(const Grid& grid, const Potential& prior, const T* x, T* weights) {
  return sumOverVoxels<T, 1>(grid, [=](auto d, Index i, const auto& near, Total& total) HWY_ATTR {
    auto squares = Zero(d);
    for (Index at = i; at < grid.shape.size(); at += grid.shape.voxels()) {
      forEntries(grid, [&](int a, int b, double factor) HWY_ATTR {
        const auto entry =
            a == b ? pure(d, x + at, near, a, 0) : mixed(d, x + at, near(a, 1), near(b, 1));
        squares = MulAdd(Mul(constant(d, factor), entry), entry, squares);
      });
    }
    total.add(d, potential(d, prior, squares, weights != nullptr ? weights + i : nullptr));
  });
}

// The gradient is Σ Kᵀ(w Kx) over the entries K. V is x times the positive coefficients of that
// sum.
template <class T>
void gradientKernel(const Grid& grid, double weight, const T* x, const T* weights,
                    const GradientSum<T>& sum) {
  sumOverVoxels<T, 2>(grid, [=](auto d, Index i, const auto& near, Total&) HWY_ATTR HWY_FLATTEN {
    for (Index at = i; at < grid.shape.size(); at += grid.shape.voxels()) {
      auto gradient = Zero(d);
      auto coefficients = Zero(d);
      const auto add = [&](double factor, Index offset, auto entry) HWY_ATTR {
        const auto w = Mul(constant(d, factor), LoadU(d, weights + i + offset));
        gradient = MulAdd(w, entry, gradient);
        coefficients = Add(coefficients, Abs(w));
      };
      forEntries(grid, [&](int a, int b, double factor) HWY_ATTR {
        if (a == b) {
          add(factor, near(a, -1), pure(d, x + at, near, a, -1));
          add(-2 * factor, 0, pure(d, x + at, near, a, 0));
          add(factor, near(a, 1), pure(d, x + at, near, a, 1));
          return;
        }
        // The four cells round the voxel. Each takes the w of its lowest corner.
        add(factor, 0, mixed(d, x + at, near(a, 1), near(b, 1)));
        add(factor, near(a, -1), mixed(d, x + at, near(a, -1), near(b, 1)));
        add(factor, near(b, -1), mixed(d, x + at, near(a, 1), near(b, -1)));
        add(factor, near(a, -1) + near(b, -1), mixed(d, x + at, near(a, -1), near(b, -1)));
      });
      addPrior(d, sum, at, weight, gradient,
               Mul(Add(LoadU(d, x + at), constant(d, sum.split.shift)),
                   Add(coefficients, coefficients)));
    }
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

namespace {

// With mirrored or wrapped edges ‖∇²x‖_F and ‖Δx‖ agree, so one kernel serves both priors.
template <class T>
class SecondOrderPrior final : public SmoothPrior<T> {
 public:
  SecondOrderPrior(const Grid& grid, const Potential& prior)
      : grid_(grid), prior_(prior), weights_(grid.shape.withChannels(1)) {}

  double value(const Array<T>& x) override { return weighted(x, nullptr); }

  double addGradient(const Array<T>& x, const GradientSum<T>& sum) override {
    const double result = weighted(x, weights_.data());
    PROXLENS_DISPATCH(gradientKernel<T>)(grid_, prior_.weight, x.data(), weights_.data(), sum);
    return result;
  }

 private:
  double weighted(const Array<T>& x, T* weights) const {
    return prior_.weight * PROXLENS_DISPATCH(valueKernel<T>)(grid_, prior_, x.data(), weights);
  }

  Grid grid_;
  Potential prior_;
  Array<T> weights_;
};

}  // namespace

template <class T>
std::unique_ptr<SmoothPrior<T>> makeSecondOrderPrior(const Grid& grid, const Potential& prior) {
  return std::make_unique<SecondOrderPrior<T>>(grid, prior);
}

template std::unique_ptr<SmoothPrior<float>> makeSecondOrderPrior(const Grid&, const Potential&);
template std::unique_ptr<SmoothPrior<double>> makeSecondOrderPrior(const Grid&, const Potential&);

}  // namespace proxlens
#endif
