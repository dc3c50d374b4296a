// What every vector kernel is built from. Highway includes this once for each target.
#if defined(PROXLENS_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PROXLENS_LANES_INL_H
#undef PROXLENS_LANES_INL_H
#else
#define PROXLENS_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <type_traits>

#include "core/array/parallel.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {

// Kernels name the tag `d`, as Highway does; it gives the type and the number of lanes.
using namespace hwy::HWY_NAMESPACE;

// Calls body(d, index) on whole vectors, then on each value left over.
template <class T, class Body>
HWY_INLINE void forLanes(Index begin, Index end, const Body& body) {
  const ScalableTag<T> whole;
  const auto lanes = static_cast<Index>(Lanes(whole));
  Index index = begin;
  for (; index + lanes <= end; index += lanes) body(whole, index);
  for (; index < end; ++index) body(CappedTag<T, 1>(), index);
}

// A sum of vectors, kept in double.
class Total {
 public:
  HWY_INLINE Total() : lanes_(Zero(Wide())) {}

  template <class D>
  HWY_INLINE void add(D d, Vec<D> values) {
    if constexpr (MaxLanes(d) == 1) {
      single_ += GetLane(values);
    } else if constexpr (MaxLanes(d) < MaxLanes(ScalableTag<TFromD<D>>())) {
      single_ += GetLane(SumOfLanes(d, values));
    } else if constexpr (std::is_same_v<TFromD<D>, double>) {
      lanes_ = Add(lanes_, values);
    } else {
#if HWY_TARGET != HWY_SCALAR
      const Half<D> half;
      lanes_ = Add(lanes_, Add(PromoteTo(Wide(), LowerHalf(half, values)),
                               PromoteTo(Wide(), UpperHalf(half, values))));
#endif
    }
  }

  HWY_INLINE double value() const {
    return GetLane(SumOfLanes(Wide(), lanes_)) + single_;
  }

 private:
  using Wide = ScalableTag<double>;
  Vec<Wide> lanes_;
  double single_ = 0;
};

template <class D>
HWY_INLINE Vec<D> constant(D d, double value) {
  return Set(d, static_cast<TFromD<D>>(value));
}

template <class D>
HWY_INLINE Vec<D> clipped(D d, Vec<D> values, double lower, double upper) {
  return Min(Max(values, constant(d, lower)), constant(d, upper));
}

// The lanes where x lies on a bound and a descent step would cross that bound.
template <class D>
HWY_INLINE Mask<D> heldByBound(D d, Vec<D> x, Vec<D> gradient, double lower, double upper) {
  return Or(And(Le(x, constant(d, lower)), Gt(gradient, Zero(d))),
            And(Ge(x, constant(d, upper)), Lt(gradient, Zero(d))));
}

// The values at `index`, or `absent` where there is no array.
template <class D>
HWY_INLINE Vec<D> loadOr(D d, const TFromD<D>* values, Index index, double absent) {
  return values != nullptr ? LoadU(d, values + index) : constant(d, absent);
}

// Runs body(d, index, totals) over [0, size) on all cores, and returns what it added to the
// totals. The body is copied, so that stores cannot alias the pointers that it holds by value.
template <class T, int count, class Body>
HWY_INLINE Sums sumOverLanes(Index size, const Body& shared) {
  return parallelSum(size, 1, [&](Index begin, Index end, int) HWY_ATTR HWY_FLATTEN {
    const Body body = shared;
    Total totals[count];
    forLanes<T>(begin, end, [&](auto d, Index index) HWY_ATTR { body(d, index, totals); });
    Sums sums{};
    for (int sum = 0; sum < count; ++sum) sums[sum] = totals[sum].value();
    return sums;
  });
}

// The same with nothing to add: body(d, index).
template <class T, class Body>
HWY_INLINE void mapLanes(Index size, const Body& shared) {
  parallelBlocks(size, 1, [&](Index begin, Index end, int) HWY_ATTR HWY_FLATTEN {
    const Body body = shared;
    forLanes<T>(begin, end, body);
  });
}

}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
