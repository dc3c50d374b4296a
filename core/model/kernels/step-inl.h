// What the kernels of the proximal steps share. Included once for each target.
#if defined(PROXLENS_STEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PROXLENS_STEP_INL_H
#undef PROXLENS_STEP_INL_H
#else
#define PROXLENS_STEP_INL_H
#endif

#include "core/model/kernels/proximal_terms.h"
#include "core/operators/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {

// A request as plain pointers, which a kernel holds by value.
template <class T>
struct Step {
  explicit Step(const StepRequest<T>& request)
      : origin(request.origin.data()),
        gradient(request.gradient.data()),
        metric(request.metric != nullptr ? request.metric->data() : nullptr),
        steplength(request.steplength) {}

  // αS.
  template <class D>
  HWY_INLINE Vec<D> length(D d, Index i) const {
    return Mul(constant(d, steplength), loadOr(d, metric, i, 1));
  }

  // v = y − αS∇f(y).
  template <class D>
  HWY_INLINE Vec<D> forward(D d, Index i) const {
    return NegMulAdd(length(d, i), LoadU(d, gradient + i), LoadU(d, origin + i));
  }

  // Adds the terms of ⟨∇f, x − y⟩ and ‖x − y‖²_{1/S}.
  template <class D>
  HWY_INLINE void measure(D d, Index i, Vec<D> x, Total& slope, Total& distance) const {
    const auto move = Sub(x, LoadU(d, origin + i));
    slope.add(d, Mul(move, LoadU(d, gradient + i)));
    if (metric == nullptr) return distance.add(d, Mul(move, move));
    // The multiplicative metric is 0 where x is, and nothing moves there.
    const auto scale = LoadU(d, metric + i);
    distance.add(d, IfThenElseZero(Gt(scale, Zero(d)), Mul(move, Div(move, scale))));
  }

  const T* origin;
  const T* gradient;
  const T* metric;
  double steplength;
};

}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
