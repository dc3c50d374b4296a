#include "core/solvers/rules/metric.h"

#include <limits>

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solvers/rules/metric.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// Turns V into clip(x / max(V, floor)).
template <class T>
void splitKernel(const T* x, T* values, Index size, double floor, Bounds bounds) {
  mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
    const auto ratio = Div(LoadU(d, x + i), Max(LoadU(d, values + i), constant(d, floor)));
    StoreU(clipped(d, ratio, bounds.lower, bounds.upper), d, values + i);
  });
}

template <class T>
void magnitudeKernel(const T* x, T* values, Index size, double unit, Bounds bounds) {
  mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
    const auto magnitude = Mul(constant(d, unit), Abs(LoadU(d, x + i)));
    StoreU(clipped(d, magnitude, bounds.lower, bounds.upper), d, values + i);
  });
}

template <class T>
double alignmentKernel(const T* from, const T* middle, const T* to, const T* metric, Index size) {
  return sumOverLanes<T, 1>(size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto here = LoadU(d, middle + i);
    const auto scale = loadOr(d, metric, i, 1);
    const auto onward = Div(Sub(LoadU(d, to + i), here), scale);
    totals[0].add(d,
                  IfThenElseZero(Gt(scale, Zero(d)), Mul(Sub(here, LoadU(d, from + i)), onward)));
  })[0];
}

template <class T>
void freeKernel(FreeMetric rule, const T* x, const T* gradient, T* values, Index size) {
  mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
    const auto here = LoadU(d, x + i);
    auto scale = constant(d, 1);
    if (rule.split) {
      const auto positive = Max(LoadU(d, values + i), Zero(d));
      scale = Div(Add(here, constant(d, rule.shift)), Add(positive, constant(d, rule.floor)));
    }
    const auto slope = LoadU(d, gradient + i);
    const auto reached = NegMulAdd(Mul(constant(d, rule.steplength), scale), slope, here);
    const auto held = heldByBound(d, reached, slope, rule.bounds.lower, rule.bounds.upper);
    StoreU(IfThenElse(held, Neg(scale), scale), d, values + i);
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
Metric<T>::Metric(const MetricRule& rule, const Problem<T>& problem)
    : rule_(rule), unit_(problem.unit) {
  if (!problem.splits && rule_.kind == MetricRule::Kind::split)
    rule_.kind = MetricRule::Kind::identity;
  if (rule_.scale == 0) rule_.scale = problem.dataScale * problem.unit;
  if (rule_.kind != MetricRule::Kind::identity) values_ = Array<T>(problem.smooth->shape());
}

template <class T>
Array<T>* Metric<T>::positivePart() {
  return values_.empty() || rule_.kind == MetricRule::Kind::magnitude ? nullptr : &values_;
}

template <class T>
void Metric<T>::update(const Array<T>& x, int iteration) {
  using Limits = std::numeric_limits<T>;
  const double bound =
      rule_.bound > 0 ? rule_.bound : std::sqrt(1 + rule_.t1 / std::pow(iteration + 1, rule_.t2));
  const Bounds bounds{rule_.scale / bound, rule_.scale * bound};
  if (rule_.kind == MetricRule::Kind::split) {
    PROXLENS_DISPATCH(splitKernel<T>)(x.data(), values_.data(), x.size(), Limits::min(), bounds);
  } else if (rule_.kind == MetricRule::Kind::multiplicative) {
    // Hᵀ1 is at most about 1, and in an open margin it sinks into the transform's round-off.
    const double floor = 1000 * Limits::epsilon();
    PROXLENS_DISPATCH(splitKernel<T>)(x.data(), values_.data(), x.size(), floor, {.lower = 0});
  } else if (rule_.kind == MetricRule::Kind::magnitude) {
    PROXLENS_DISPATCH(magnitudeKernel<T>)(x.data(), values_.data(), x.size(), unit_, bounds);
  }
}

template <class T>
double Metric<T>::alignment(const Array<T>& from, const Array<T>& middle,
                            const Array<T>& to) const {
  return PROXLENS_DISPATCH(alignmentKernel<T>)(from.data(), middle.data(), to.data(),
                                               values_.empty() ? nullptr : values_.data(),
                                               from.size());
}

template <class T>
void fillFreeMetric(const FreeMetric& rule, const Array<T>& x, const Array<T>& gradient,
                    Array<T>& values) {
  PROXLENS_DISPATCH(freeKernel<T>)(rule, x.data(), gradient.data(), values.data(), x.size());
}

template void fillFreeMetric(const FreeMetric&, const Array<float>&, const Array<float>&,
                             Array<float>&);
template void fillFreeMetric(const FreeMetric&, const Array<double>&, const Array<double>&,
                             Array<double>&);
template class Metric<float>;
template class Metric<double>;

}  // namespace proxlens
#endif
