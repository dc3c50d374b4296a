#include "core/solvers/loops/splitting_steps.h"

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solvers/loops/splitting_steps.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// The root of w² − aw − c = 0 that is not negative, for c ≥ 0, without cancellation.
template <class D>
HWY_INLINE Vec<D> positiveRoot(D d, Vec<D> a, Vec<D> c) {
  const auto larger =
      Mul(constant(d, 0.5), Add(Abs(a), Sqrt(MulAdd(a, a, Mul(constant(d, 4), c)))));
  return IfThenElse(Lt(a, Zero(d)), Div(c, larger), larger);
}

template <class T>
void dataDualKernel(const Observation<T>& seen, const T* blurred, const T* steps, T* dual) {
  mapLanes<T>(seen.size, [=](auto d, Index i) HWY_ATTR {
    const auto one = constant(d, 1);
    const auto z = LoadU(d, seen.data + i);
    const auto step = LoadU(d, steps + i);
    const auto u = Add(LoadU(d, blurred + i), constant(d, seen.background));
    const auto t = MulAdd(step, u, LoadU(d, dual + i));
    const auto q = seen.photonCounts ? Sub(one, positiveRoot(d, Sub(one, t), Mul(step, z)))
                                     : Div(NegMulAdd(step, z, t), Add(one, step));
    // A saturated pixel only bounds Hx + b from below, so its dual is ≤ 0. A dropped one's is 0.
    const auto sided = IfThenElse(Ge(z, constant(d, seen.saturation)), Min(q, Zero(d)), q);
    StoreU(IfThenZeroElse(IsNaN(z), sided), d, dual + i);
  });
}

template <class T>
void poissonKernel(const Observation<T>& seen, const T* values, double gamma, T* result) {
  mapLanes<T>(seen.size, [=](auto d, Index i) HWY_ATTR {
    const auto z = LoadU(d, seen.data + i);
    const auto v = LoadU(d, values + i);
    const auto pulled = positiveRoot(d, Sub(v, constant(d, gamma)), Mul(constant(d, gamma), z));
    const auto free = Or(IsNaN(z), And(Ge(z, constant(d, seen.saturation)), Gt(v, z)));
    StoreU(IfThenElse(free, v, pulled), d, result + i);
  });
}

template <class T>
void cutKernel(T* field, Shape shape, T* extra, double radius) {
  mapLanes<T>(shape.voxels(), [=](auto d, Index voxel) HWY_ATTR {
    const auto last = loadOr(d, extra, voxel, 0);
    auto squares = Mul(last, last);
    for (Index i = voxel; i < shape.size(); i += shape.voxels()) {
      squares = MulAdd(LoadU(d, field + i), LoadU(d, field + i), squares);
    }
    const auto length = Sqrt(squares);
    const auto limit = constant(d, radius);
    const auto cut = IfThenElse(Gt(length, limit), Div(limit, length), constant(d, 1));
    for (Index i = voxel; i < shape.size(); i += shape.voxels()) {
      StoreU(Mul(cut, LoadU(d, field + i)), d, field + i);
    }
    if (extra != nullptr) StoreU(Mul(cut, last), d, extra + voxel);
  });
}

template <class T>
void descendKernel(const T* x, const T* steps, const T* direction, Bounds bounds, T* result,
                   Index size) {
  mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
    const auto moved = NegMulAdd(LoadU(d, steps + i), LoadU(d, direction + i), LoadU(d, x + i));
    StoreU(clipped(d, moved, bounds.lower, bounds.upper), d, result + i);
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
void ascendDataDual(const Observation<T>& seen, const Array<T>& blurred, const Array<T>& steps,
                    Array<T>& dual) {
  PROXLENS_DISPATCH(dataDualKernel<T>)(seen, blurred.data(), steps.data(), dual.data());
}

template <class T>
void proximalPoisson(const Observation<T>& seen, const Array<T>& values, double gamma,
                     Array<T>& result) {
  PROXLENS_DISPATCH(poissonKernel<T>)(seen, values.data(), gamma, result.data());
}

template <class T>
void cutToLength(Array<T>& field, Array<T>* extra, double radius) {
  PROXLENS_DISPATCH(cutKernel<T>)
  (field.data(), field.shape(), extra != nullptr ? extra->data() : nullptr, radius);
}

template <class T>
void descend(const Array<T>& x, const Array<T>& steps, const Array<T>& direction,
             const Bounds& bounds, Array<T>& result) {
  PROXLENS_DISPATCH(descendKernel<T>)
  (x.data(), steps.data(), direction.data(), bounds, result.data(), x.size());
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type.
#define PROXLENS_INSTANTIATE(T)                                                             \
  template void ascendDataDual(const Observation<T>&, const Array<T>&, const Array<T>&,     \
                               Array<T>&);                                                  \
  template void proximalPoisson(const Observation<T>&, const Array<T>&, double, Array<T>&); \
  template void cutToLength(Array<T>&, Array<T>*, double);                                  \
  template void descend(const Array<T>&, const Array<T>&, const Array<T>&, const Bounds&, Array<T>&)
// NOLINTEND(bugprone-macro-parentheses)
PROXLENS_INSTANTIATE(float);
PROXLENS_INSTANTIATE(double);

}  // namespace proxlens
#endif
