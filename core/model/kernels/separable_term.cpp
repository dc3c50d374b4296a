#include <limits>

#include "core/array/dispatch.h"
#include "core/array/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernels/separable_term.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/step-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// Soft thresholding by ραS, then the clip.
template <class T>
Sums stepKernel(const StepRequest<T>& request, Bounds bounds, double weight, T* result) {
  const Step<T> step(request);
  // Multiplicative updates would otherwise decay into subnormal numbers, which are slow.
  const double negligible = std::numeric_limits<T>::min() * 1e6;
  return sumOverLanes<T, 3>(request.origin.size(), [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto forward = step.forward(d, i);
    const auto size = NegMulAdd(constant(d, weight), step.length(d, i), Abs(forward));
    const auto shrunk = IfThenZeroElse(Lt(size, constant(d, negligible)), CopySign(size, forward));
    const auto x = clipped(d, shrunk, bounds.lower, bounds.upper);
    StoreU(x, d, result + i);
    step.measure(d, i, x, totals[0], totals[1]);
    if (weight > 0) totals[2].add(d, Abs(x));
  });
}

template <class T>
Sums measureKernel(const StepRequest<T>& request, const T* result) {
  const Step<T> step(request);
  return sumOverLanes<T, 2>(request.origin.size(), [=](auto d, Index i, auto& totals) HWY_ATTR {
    step.measure(d, i, LoadU(d, result + i), totals[0], totals[1]);
  });
}

template <class T>
double absoluteKernel(const T* x, Index size) {
  return sumOverLanes<T, 1>(size, [=](auto d, Index i, auto& totals)
                                      HWY_ATTR { totals[0].add(d, Abs(LoadU(d, x + i))); })[0];
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

namespace {

template <class T>
class SeparableTerm final : public BoundedTerm<T> {
 public:
  SeparableTerm(const Bounds& bounds, double weight) : BoundedTerm<T>(bounds), weight_(weight) {}

  double value(const Array<T>& x) override { return weight_ > 0 ? weight_ * absoluteSum(x) : 0; }

  StepResult step(const StepRequest<T>& request, Array<T>& result) override {
    const Sums sums =
        PROXLENS_DISPATCH(stepKernel<T>)(request, this->bounds(), weight_, result.data());
    return {.slope = sums[0], .distance = sums[1], .value = weight_ * sums[2]};
  }

 private:
  double weight_;
};

}  // namespace

template <class T>
void BoundedTerm<T>::project(Array<T>& x) {
  interpolate(x, x, 0, x, bounds_.lower, bounds_.upper);
}

template <class T>
std::unique_ptr<ProximalTerm<T>> makeSeparableTerm(const Bounds& bounds, double weight) {
  return std::make_unique<SeparableTerm<T>>(bounds, weight);
}

template <class T>
double absoluteSum(const Array<T>& x) {
  return PROXLENS_DISPATCH(absoluteKernel<T>)(x.data(), x.size());
}

template <class T>
StepResult measureStep(const StepRequest<T>& request, const Array<T>& result) {
  const Sums sums = PROXLENS_DISPATCH(measureKernel<T>)(request, result.data());
  return {.slope = sums[0], .distance = sums[1]};
}

template class BoundedTerm<float>;
template class BoundedTerm<double>;
template std::unique_ptr<ProximalTerm<float>> makeSeparableTerm(const Bounds&, double);
template std::unique_ptr<ProximalTerm<double>> makeSeparableTerm(const Bounds&, double);
template double absoluteSum(const Array<float>&);
template double absoluteSum(const Array<double>&);
template StepResult measureStep(const StepRequest<float>&, const Array<float>&);
template StepResult measureStep(const StepRequest<double>&, const Array<double>&);

}  // namespace proxlens
#endif
