#include "core/solvers/loops/conjugate_passes.h"

#include <numbers>

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solvers/loops/conjugate_passes.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// A reflection that swaps the first axis with the grey one, and so is its own transpose.
template <class D>
HWY_INLINE void swapWithGrey(D d, Vec<D>* colour) {
  constexpr double third = std::numbers::inv_sqrt3;
  const auto grey = Mul(constant(d, third), Add(colour[0], Add(colour[1], colour[2])));
  const auto shift = Mul(constant(d, third / (1 - third)), Sub(colour[0], grey));
  colour[0] = grey;
  colour[1] = Add(colour[1], shift);
  colour[2] = Add(colour[2], shift);
}

template <class T, int colours, bool entering>
double aroundFilter(const ConjugatePasses<T>& passes, const T* input, T* result) {
  const T *x = passes.x.data(), *gradient = passes.gradient.data();
  const T* scales = passes.scales.data();
  const Bounds bounds = passes.bounds;
  const Index pixels = passes.x.size() / colours;
  return sumOverLanes<T, 1>(pixels, [=](auto d, Index pixel, auto& totals) HWY_ATTR {
    const auto scaled = [&](Index i, auto value) HWY_ATTR {
      value = Div(value, LoadU(d, scales + i));
      return IfThenZeroElse(
          heldByBound(d, LoadU(d, x + i), LoadU(d, gradient + i), bounds.lower, bounds.upper),
          value);
    };
    Vec<decltype(d)> values[3];
    for (Index c = 0, i = pixel; c < colours; ++c, i += pixels)
      values[c] = entering ? scaled(i, LoadU(d, gradient + i)) : LoadU(d, input + i);
    if constexpr (colours == 3) swapWithGrey(d, values);
    auto product = Zero(d);
    for (Index c = 0, i = pixel; c < colours; ++c, i += pixels) {
      if (!entering) values[c] = scaled(i, values[c]);
      product = MulAdd(LoadU(d, gradient + i), entering ? LoadU(d, input + i) : values[c], product);
      StoreU(values[c], d, result + i);
    }
    totals[0].add(d, product);
  })[0];
}

template <class T>
double enterKernel(const ConjugatePasses<T>& passes, const T* input, T* result) {
  return passes.rotates ? aroundFilter<T, 3, true>(passes, input, result)
                        : aroundFilter<T, 1, true>(passes, input, result);
}

template <class T>
double leaveKernel(const ConjugatePasses<T>& passes, const T* input, T* result) {
  return passes.rotates ? aroundFilter<T, 3, false>(passes, input, result)
                        : aroundFilter<T, 1, false>(passes, input, result);
}

template <class T>
double conjugateKernel(const ConjugatePasses<T>& passes, double alpha, double beta,
                       const T* preconditioned, T* direction, T* trial) {
  const T *x = passes.x.data(), *gradient = passes.gradient.data();
  const Bounds bounds = passes.bounds;
  return sumOverLanes<T, 1>(passes.x.size(), [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto start = LoadU(d, x + i);
    const auto way =
        MulSub(constant(d, beta), LoadU(d, direction + i), LoadU(d, preconditioned + i));
    const auto moved =
        clipped(d, MulAdd(constant(d, alpha), way, start), bounds.lower, bounds.upper);
    StoreU(moved, d, trial + i);
    StoreU(Mul(Sub(moved, start), constant(d, 1 / alpha)), d, direction + i);
    totals[0].add(d, Mul(LoadU(d, gradient + i), Sub(moved, start)));
  })[0];
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
double ConjugatePasses<T>::enter(const Array<T>& earlier, Array<T>& result) const {
  return PROXLENS_DISPATCH(enterKernel<T>)(*this, earlier.data(), result.data());
}

template <class T>
double ConjugatePasses<T>::leave(const Array<T>& filtered, Array<T>& result) const {
  return PROXLENS_DISPATCH(leaveKernel<T>)(*this, filtered.data(), result.data());
}

template <class T>
double ConjugatePasses<T>::move(double alpha, double beta, const Array<T>& preconditioned,
                                Array<T>& direction, Array<T>& trial) const {
  return PROXLENS_DISPATCH(conjugateKernel<T>)(*this, alpha, beta, preconditioned.data(),
                                               direction.data(), trial.data());
}

template struct ConjugatePasses<float>;
template struct ConjugatePasses<double>;

}  // namespace proxlens
#endif
