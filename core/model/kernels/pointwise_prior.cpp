#include "core/array/dispatch.h"
#include "core/array/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernels/pointwise_prior.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/smooth_prior-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
void gradientKernel(const T* x, Index size, double weight, const GradientSum<T>& sum) {
  if (weight > 0) {
    mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
      const auto here = LoadU(d, x + i);
      addPrior(d, sum, i, weight, here, Add(here, constant(d, sum.split.shift)));
    });
  } else if (sum.positivePart != nullptr) {
    mapLanes<T>(size, [=](auto d, Index i) HWY_ATTR {
      StoreU(positivePartOfFit(d, sum, i), d, sum.positivePart + i);
    });
  }
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

namespace {

template <class T>
class PointwisePrior final : public SmoothPrior<T> {
 public:
  explicit PointwisePrior(double weight) : weight_(weight) {}

  double value(const Array<T>& x) override { return weight_ > 0 ? weight_ / 2 * dot(x, x) : 0; }

  double addGradient(const Array<T>& x, const GradientSum<T>& sum) override {
    PROXLENS_DISPATCH(gradientKernel<T>)(x.data(), x.size(), weight_, sum);
    return value(x);
  }

 private:
  double weight_;
};

}  // namespace

template <class T>
std::unique_ptr<SmoothPrior<T>> makePointwisePrior(double weight) {
  return std::make_unique<PointwisePrior<T>>(weight);
}

template std::unique_ptr<SmoothPrior<float>> makePointwisePrior(double);
template std::unique_ptr<SmoothPrior<double>> makePointwisePrior(double);

}  // namespace proxlens
#endif
