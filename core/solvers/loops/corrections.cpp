#include "core/solvers/loops/corrections.h"

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solvers/loops/corrections.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
using Stored = typename Corrections<T>::Stored;
template <class T>
using History = typename Corrections<T>::History;

template <class D>
HWY_INLINE Vec<D> unpack(D d, const Stored<TFromD<D>>* values) {
  if constexpr (std::is_same_v<TFromD<D>, float>) {
    const Rebind<hwy::bfloat16_t, D> narrow;
    return PromoteTo(d, LoadU(narrow, reinterpret_cast<const hwy::bfloat16_t*>(values)));
  } else {
    return LoadU(d, values);
  }
}

template <class T>
void differenceKernel(const T* now, const T* before, Stored<T>* result, Index size) {
  mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
    const auto difference = Sub(LoadU(d, now + i), LoadU(d, before + i));
    if constexpr (std::is_same_v<T, float>) {
      // Conversion to bfloat16 truncates, so the factor adds half an ulp on average.
      const Rebind<hwy::bfloat16_t, decltype(d)> narrow;
      StoreU(DemoteTo(narrow, Mul(difference, constant(d, 1.0028))), narrow,
             reinterpret_cast<hwy::bfloat16_t*>(result + i));
    } else {
      StoreU(difference, d, result + i);
    }
  });
}

// Unpacks a chunk of every pair into the cache, as rows sᵢ, Syᵢ and yᵢ, and takes all the products
// there. The last chunk is padded with zeros.
template <class T>
HWY_FLATTEN void productsKernel(const History<T> history, const T* gradient, const T* metric,
                                Index begin, Index end, T* rows, double* products) {
  const ScalableTag<T> whole;
  const auto lanes = static_cast<Index>(Lanes(whole));
  constexpr Index chunk = Corrections<T>::chunk;
  const int count = history.count;
  for (; begin < end; begin += chunk) {
    const Index length = std::min(chunk, end - begin);
    if (length < chunk) std::fill_n(rows, 3 * (count + 1) * chunk, T{0});
    forLanes<T>(0, length, [&](auto d, Index i) HWY_ATTR {
      const auto scale = Max(LoadU(d, metric + begin + i), Zero(d));
      for (int pair = 0; pair < count; ++pair) {
        const auto step = unpack(d, history.steps[pair] + begin + i);
        const auto change = unpack(d, history.changes[pair] + begin + i);
        Store(IfThenElseZero(Gt(scale, Zero(d)), step), d, rows + 3 * pair * chunk + i);
        Store(Mul(scale, change), d, rows + (3 * pair + 1) * chunk + i);
        Store(change, d, rows + (3 * pair + 2) * chunk + i);
      }
      Store(LoadU(d, gradient + begin + i), d, rows + (3 * count + 2) * chunk + i);
    });
    for (int j = 0; j <= count; ++j) {
      for (int i = 0; i <= std::min(j, count - 1); ++i) {
        const T* steps = rows + 3 * i * chunk;
        const T* changes = rows + (3 * j + 2) * chunk;
        auto plain = Zero(whole), plainToo = plain, scaled = plain, scaledToo = plain;
        for (Index at = 0; at < chunk; at += 2 * lanes) {
          const auto change = Load(whole, changes + at);
          const auto changeToo = Load(whole, changes + at + lanes);
          plain = MulAdd(change, Load(whole, steps + at), plain);
          plainToo = MulAdd(changeToo, Load(whole, steps + at + lanes), plainToo);
          scaled = MulAdd(change, Load(whole, steps + chunk + at), scaled);
          scaledToo = MulAdd(changeToo, Load(whole, steps + chunk + at + lanes), scaledToo);
        }
        double* sums = products + 2 * (i + (count + 1) * j);
        sums[0] += GetLane(SumOfLanes(whole, Add(plain, plainToo)));
        sums[1] += GetLane(SumOfLanes(whole, Add(scaled, scaledToo)));
      }
    }
  }
}

template <class T>
double moveKernel(const History<T>& history, const T* x, const T* gradient, const T* metric,
                  const typename Corrections<T>::Mix& mix, Bounds bounds, T* result, Index size) {
  std::array<T, Corrections<T>::mostPairs> ofChanges{};
  std::array<T, Corrections<T>::mostPairs> ofSteps{};
  std::copy_n(mix.changes, history.count, ofChanges.begin());
  std::copy_n(mix.steps, history.count, ofSteps.begin());
  const double ofGradient = mix.gradient;
  return sumOverLanes<T, 1>(size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto slope = LoadU(d, gradient + i);
    auto changes = Mul(constant(d, ofGradient), slope);
    auto steps = Zero(d);
    for (int pair = 0; pair < history.count; ++pair) {
      changes = MulAdd(Set(d, ofChanges[pair]), unpack(d, history.changes[pair] + i), changes);
      steps = MulAdd(Set(d, ofSteps[pair]), unpack(d, history.steps[pair] + i), steps);
    }
    const auto scale = LoadU(d, metric + i);
    const auto start = LoadU(d, x + i);
    const auto plain = Mul(Mul(constant(d, -ofGradient), scale), slope);
    const auto descent = IfThenElse(Gt(scale, Zero(d)), MulAdd(scale, changes, steps), plain);
    const auto moved = clipped(d, Sub(start, descent), bounds.lower, bounds.upper);
    StoreU(moved, d, result + i);
    totals[0].add(d, Mul(slope, Sub(moved, start)));
  })[0];
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

// A block of the products has at least 2¹⁴ values. The 8 spare sums of each keep workers off each
// other's cache lines.
template <class T>
Corrections<T>::Corrections(const Shape& shape, int capacity)
    : partial_(Shape{2 * (capacity + 1) * (capacity + 1) + 8,
                     std::clamp<Index>(shape.size() >> 14, 1, 64)}),
      scratch_(Shape{3 * (capacity + 1) * chunk, workerCapacity()}) {
  for (int pair = 0; pair < capacity; ++pair) {
    steps_.emplace_back(shape);
    changes_.emplace_back(shape);
  }
}

template <class T>
void Corrections<T>::addStep(const Array<T>& x, const Array<T>& previous) {
  if (count_ == static_cast<int>(steps_.size())) {
    std::rotate(steps_.begin(), steps_.begin() + 1, steps_.end());
    std::rotate(changes_.begin(), changes_.begin() + 1, changes_.end());
    --count_;
  }
  PROXLENS_DISPATCH(differenceKernel<T>)
  (x.data(), previous.data(), steps_[count_].data(), x.size());
}

template <class T>
void Corrections<T>::addChange(const Array<T>& gradient, const Array<T>& previous) {
  Stored* change = changes_[count_++].data();
  PROXLENS_DISPATCH(differenceKernel<T>)(gradient.data(), previous.data(), change, gradient.size());
}

template <class T>
auto Corrections<T>::measure(const Array<T>& gradient, const Array<T>& metric) -> Products {
  const Index blocks = partial_.shape().height;
  const Index length = (gradient.size() / (blocks * chunk) + 1) * chunk;
  partial_.fill(0);
  parallelFor(blocks, [&](Index block, int worker) {
    PROXLENS_DISPATCH(productsKernel<T>)
    (history(), gradient.data(), metric.data(), block * length,
     std::min((block + 1) * length, gradient.size()), scratch_.row(worker), partial_.row(block));
  });
  for (Index block = 1; block < blocks; ++block) {
    for (Index entry = 0; entry < partial_.shape().width; ++entry)
      partial_[entry] += partial_(entry, block);
  }
  return {partial_.data(), count_};
}

template <class T>
double Corrections<T>::move(const Array<T>& x, const Array<T>& gradient, const Array<T>& metric,
                            const Mix& mix, const Bounds& bounds, Array<T>& result) const {
  return PROXLENS_DISPATCH(moveKernel<T>)(history(), x.data(), gradient.data(), metric.data(), mix,
                                          bounds, result.data(), x.size());
}

template <class T>
auto Corrections<T>::history() const -> History {
  History pairs{.count = count_};
  for (int pair = 0; pair < count_; ++pair) {
    pairs.steps[pair] = steps_[pair].data();
    pairs.changes[pair] = changes_[pair].data();
  }
  return pairs;
}

template class Corrections<float>;
template class Corrections<double>;

}  // namespace proxlens
#endif
