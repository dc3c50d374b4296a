// What the kernels of the smooth priors share. Included once for each target.
#if defined(PROXLENS_SMOOTH_PRIOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PROXLENS_SMOOTH_PRIOR_INL_H
#undef PROXLENS_SMOOTH_PRIOR_INL_H
#else
#define PROXLENS_SMOOTH_PRIOR_INL_H
#endif

#include <limits>

#include "core/model/kernels/smooth_priors.h"
#include "core/operators/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {

template <class D, class T>
HWY_INLINE Vec<D> positivePartOfFit(D d, const GradientSum<T>& sum, Index i) {
  const auto base = loadOr(d, sum.base, i, sum.uniform);
  return Mul(constant(d, sum.split.fitShare),
             sum.withGradient ? Add(base, LoadU(d, sum.gradient + i)) : base);
}

// Adds `weight` times a prior's gradient and V.
template <class D, class T>
HWY_INLINE void addPrior(D d, const GradientSum<T>& sum, Index i, double weight, Vec<D> gradient,
                         Vec<D> positivePart) {
  const auto scale = constant(d, weight);
  if (sum.positivePart != nullptr) {
    StoreU(MulAdd(scale, positivePart, positivePartOfFit(d, sum, i)), d, sum.positivePart + i);
  }
  StoreU(MulAdd(scale, gradient, LoadU(d, sum.gradient + i)), d, sum.gradient + i);
}

// A voxel's term φ(s) of its squared derivatives s: s/2 for Tikhonov, otherwise √(s + δ²).
// Where `weight` is given it gets w = 2φ′(s), which multiplies the derivatives in the gradient.
template <class D, class T>
HWY_INLINE Vec<D> potential(D d, const Potential& prior, Vec<D> squares, T* weight) {
  if (prior.quadratic) {
    if (weight != nullptr) StoreU(constant(d, 1), d, weight);
    return Mul(constant(d, 0.5), squares);
  }
  const auto smoothed = Add(squares, constant(d, prior.delta * prior.delta));
  const auto root = Sqrt(Max(smoothed, Set(d, std::numeric_limits<T>::min())));
  if (weight != nullptr) StoreU(Div(constant(d, 1), root), d, weight);
  return root;
}

}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
