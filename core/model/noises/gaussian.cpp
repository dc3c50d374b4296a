#include "core/array/dispatch.h"
#include "core/model/noises/noise_kind.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/noises/gaussian.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/observation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
double gaussianKernel(const Observation<T>& seen, const T* blurred, T* derivative) {
  const Sums sums = sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u = Add(LoadU(d, blurred + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    if (derivative != nullptr) StoreU(residual, d, derivative + i);
    totals[0].add(d, Mul(residual, residual));
  });
  return sums[0] / 2;
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {
namespace {

template <class T>
class GaussianLikelihood final : public Likelihood<T> {
 public:
  double evaluate(const Observation<T>& seen, const T* blurred, T* derivative,
                  bool) const override {
    return PROXLENS_DISPATCH(gaussianKernel<T>)(seen, blurred, derivative);
  }
  SplitForm splitForm() const override { return SplitForm::gradientPlusData; }
  double typicalPositivePart(const Observation<T>& seen) const override { return seen.scale; }
  double sensitivity(const Observation<T>& seen, double size) const override {
    return seen.scale * std::sqrt(2 * size);
  }
};

}  // namespace

NoiseKind gaussianNoise() {
  return {
      .entry = {"gaussian",
                "Gaussian",
                "The same noise at every brightness. The data term is ½‖Hx + b − z‖².",
                {levelParameter(
                     "sigma", "Sigma", "σ", "auto", 0,
                     "The standard deviation of the noise. It guides the choice of the weight and "
                     "does not scale the objective."),
                 advanced(backgroundParameter())}},
      .formula = [](const std::string& prediction) { return "½ ‖" + prediction + " − z‖²"; },
      .form = LikelihoodForm([]<class T>(const Noise&, const LikelihoodData&) {
        return std::make_unique<GaussianLikelihood<T>>();
      }),
      .offers = {Capability::leastSquares, Capability::convex},
      .scaling = NoiseKind::Scaling::quadratic,
      .arrays = 0,
      .variance = [](const Noise& noise) -> VarianceCurve {
        return [variance = noise.sigma * noise.sigma](double) { return variance; };
      },
      .draw = [](const Noise& noise, double mean,
                 Random& random) { return mean + noise.sigma * random.normal(); },
      .fit =
          [](const Choice& choice, NoiseEvidence& evidence) {
            return choice.number("sigma") ? Noise{} : Noise{.sigma = evidence.deviation()};
          },
      .weightFactor = [](const Noise&, double deviation) { return deviation * deviation; },
      .discrepancy = [](const Noise& noise,
                        double twiceMean) { return twiceMean / (noise.sigma * noise.sigma); }};
}

}  // namespace proxlens
#endif
