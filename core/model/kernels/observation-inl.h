// What the kernels of the noise models share. Included once for each target.
#if defined(PROXLENS_OBSERVATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PROXLENS_OBSERVATION_INL_H
#undef PROXLENS_OBSERVATION_INL_H
#else
#define PROXLENS_OBSERVATION_INL_H
#endif

#include "core/array/lanes-inl.h"
#include "core/model/likelihood.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {

// The z that u is compared with: u itself where the pixel is dropped, or is saturated and below u.
template <class D, class T>
HWY_INLINE Vec<D> target(D d, const Observation<T>& seen, Index i, Vec<D> u) {
  const auto z = LoadU(d, seen.data + i);
  const auto known = IfThenElse(Ge(z, constant(d, seen.saturation)), Max(z, u), z);
  return IfThenElse(IsNaN(z), u, known);
}

}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
