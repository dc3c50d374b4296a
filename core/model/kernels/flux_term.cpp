#include <limits>

#include "core/array/dispatch.h"
#include "core/array/vector_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernels/flux_term.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/step-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
void forwardKernel(const StepRequest<T>& request, double weight, T* result) {
  const Step<T> step(request);
  mapLanes<T>(request.origin.size(), [=](auto d, Index i) HWY_ATTR {
    StoreU(NegMulAdd(constant(d, weight), step.length(d, i), step.forward(d, i)), d, result + i);
  });
}

// Moves the counted values by −shift · S. Returns, over those that are then positive (or over all
// of them), their sum and the sum of their S.
template <class T>
Sums shiftKernel(T* values, const T* metric, const T* counted, Index size, double shift, bool all) {
  return sumOverLanes<T, 2>(size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto share = loadOr(d, counted, i, 1);
    const auto scale = Mul(share, loadOr(d, metric, i, 1));
    const auto value = NegMulAdd(constant(d, shift), scale, LoadU(d, values + i));
    StoreU(value, d, values + i);
    const auto active = Gt(value, constant(d, all ? -HUGE_VAL : 0));
    totals[0].add(d, IfThenElseZero(active, Mul(share, value)));
    totals[1].add(d, IfThenElseZero(active, scale));
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

namespace {

template <class T>
class FluxTerm final : public ProximalTerm<T> {
 public:
  FluxTerm(const Shape& shape, const Constraint& constraint, double weight)
      : total_(constraint.total), weight_(weight) {
    const Region& region = constraint.counted;
    if (region.width == 0 || region.width * region.height * region.depth == shape.voxels()) return;
    counted_ = Array<T>(shape);
    for (Index channel = 0; channel < shape.channels; ++channel) {
      for (Index z = region.z; z < region.z + region.depth; ++z) {
        for (Index y = region.y; y < region.y + region.height; ++y) {
          std::fill_n(counted_.row(y, z, channel) + region.x, region.width, T{1});
        }
      }
    }
  }

  double value(const Array<T>& x) override { return weight_ > 0 ? weight_ * absoluteSum(x) : 0; }

  StepResult step(const StepRequest<T>& request, Array<T>& result) override {
    PROXLENS_DISPATCH(forwardKernel<T>)(request, weight_, result.data());
    projectInMetric(result, request.metric != nullptr ? request.metric->data() : nullptr);
    StepResult measured = measureStep(request, result);
    measured.value = value(result);
    return measured;
  }

  void project(Array<T>& x) override { projectInMetric(x, nullptr); }
  Bounds bounds() const override { return {.lower = 0}; }
  bool fixesSum() const override { return true; }

 private:
  // max(v − tS, 0) with t the root of sum = total. The sum is convex and piecewise linear in t, so
  // Newton's method from below (Michelot's) ends in a few steps. Shifting v itself, and not keeping
  // t, lets each step correct the round-off of those before it.
  void projectInMetric(Array<T>& values, const T* metric) const {
    const T* counted = counted_.empty() ? nullptr : counted_.data();
    const auto shifted = [&](double shift, bool all) {
      return PROXLENS_DISPATCH(shiftKernel<T>)(values.data(), metric, counted, values.size(), shift,
                                               all);
    };
    Sums sums = shifted(0, true);
    for (int step = 0; step < 100 && sums[1] > 0; ++step) {
      sums = shifted((sums[0] - total_) / sums[1], false);
      if (std::abs(sums[0] - total_) <= 2 * std::numeric_limits<T>::epsilon() * total_) break;
    }
    interpolate(values, values, 0, values, 0);
  }

  double total_;
  double weight_;
  Array<T> counted_;  // 1 inside the region and 0 outside; empty where all is counted.
};

}  // namespace

template <class T>
std::unique_ptr<ProximalTerm<T>> makeFluxTerm(const Shape& shape, const Constraint& constraint,
                                              double weight) {
  return std::make_unique<FluxTerm<T>>(shape, constraint, weight);
}

template std::unique_ptr<ProximalTerm<float>> makeFluxTerm(const Shape&, const Constraint&, double);
template std::unique_ptr<ProximalTerm<double>> makeFluxTerm(const Shape&, const Constraint&,
                                                            double);

}  // namespace proxlens
#endif
