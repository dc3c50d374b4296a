#include "core/solvers/rules/secant.h"

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solvers/rules/secant.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
Sums secantKernel(const StepHistory<T>& history, const T* metric) {
  const T* x = history.origin.x.data();
  const T* lastX = history.lastOrigin.x.data();
  const T* gradient = history.gradient.data();
  const T* lastGradient = history.lastGradient.data();
  return sumOverLanes<T, 4>(history.gradient.size(), [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto step = Sub(LoadU(d, x + i), LoadU(d, lastX + i));
    const auto change = Sub(LoadU(d, gradient + i), LoadU(d, lastGradient + i));
    const auto scale = loadOr(d, metric, i, 1);
    const auto scaledStep = IfThenElseZero(Gt(scale, Zero(d)), Div(step, scale));
    const auto scaledChange = Mul(scale, change);
    totals[0].add(d, Mul(scaledStep, scaledStep));
    totals[1].add(d, Mul(scaledStep, change));
    totals[2].add(d, Mul(step, scaledChange));
    totals[3].add(d, Mul(scaledChange, scaledChange));
  });
}

template <class T>
void freeKernel(const T* x, const T* gradient, const T* metric, Bounds bounds, T* result,
                Index size) {
  mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
    const auto slope = LoadU(d, gradient + i);
    const auto held = heldByBound(d, LoadU(d, x + i), slope, bounds.lower, bounds.upper);
    StoreU(IfThenZeroElse(held, Mul(Sqrt(loadOr(d, metric, i, 1)), slope)), d, result + i);
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
Secant measureSecant(const StepHistory<T>& history, bool inMetric) {
  const T* metric = inMetric && history.metric != nullptr ? history.metric->data() : nullptr;
  const Sums sums = PROXLENS_DISPATCH(secantKernel<T>)(history, metric);
  return {sums[0], sums[1], sums[2], sums[3]};
}

template <class T>
void fillFreeGradient(const StepHistory<T>& history, const Bounds& bounds, Array<T>& result) {
  const T* metric = history.metric != nullptr ? history.metric->data() : nullptr;
  PROXLENS_DISPATCH(freeKernel<T>)
  (history.origin.x.data(), history.gradient.data(), metric, bounds, result.data(), result.size());
}

template Secant measureSecant(const StepHistory<float>&, bool);
template Secant measureSecant(const StepHistory<double>&, bool);
template void fillFreeGradient(const StepHistory<float>&, const Bounds&, Array<float>&);
template void fillFreeGradient(const StepHistory<double>&, const Bounds&, Array<double>&);

}  // namespace proxlens
#endif
