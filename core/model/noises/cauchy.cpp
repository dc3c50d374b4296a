#include <limits>

#include "core/array/dispatch.h"
#include "core/model/noises/noise_kind.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/noises/cauchy.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/observation-inl.h"
// After highway.h, which it needs.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
double cauchyKernel(const Observation<T>& seen, double gamma, const T* blurred, T* derivative,
                    bool valued) {
  const Sums sums = sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u = Add(LoadU(d, blurred + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    const auto spread = Max(MulAdd(residual, residual, constant(d, gamma * gamma)),
                            Set(d, std::numeric_limits<T>::min()));
    if (derivative != nullptr) StoreU(Div(residual, spread), d, derivative + i);
    if (!valued) return;
    // Highway's logarithm of infinity is finite; adding 0 · spread keeps an overflow visible.
    const auto term = MulAdd(Zero(d), spread, Log(d, spread));
    totals[0].add(d, IfThenZeroElse(IsNaN(LoadU(d, seen.data + i)), term));
  });
  return sums[0] / 2;
}

// (u + shift) / (γ² + r²), whose adjoint is Cauchy's V.
template <class T>
void cauchySplitKernel(const Observation<T>& seen, double gamma, const T* blurred, double shift,
                       T* result) {
  mapLanes<T>(seen.size, [=](auto d, Index i) HWY_ATTR {
    const auto u = Add(LoadU(d, blurred + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    const auto part =
        Div(Add(u, constant(d, shift)), MulAdd(residual, residual, constant(d, gamma * gamma)));
    StoreU(IfThenZeroElse(IsNaN(LoadU(d, seen.data + i)), part), d, result + i);
  });
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {
namespace {

template <class T>
class CauchyLikelihood final : public Likelihood<T> {
 public:
  explicit CauchyLikelihood(double gamma) : gamma_(gamma) {}

  double evaluate(const Observation<T>& seen, const T* blurred, T* derivative,
                  bool valued) const override {
    return PROXLENS_DISPATCH(cauchyKernel<T>)(seen, gamma_, blurred, derivative, valued);
  }
  SplitForm splitForm() const override { return SplitForm::adjointOfPositivePart; }
  void positivePart(const Observation<T>& seen, const T* blurred, double shift,
                    T* result) const override {
    PROXLENS_DISPATCH(cauchySplitKernel<T>)(seen, gamma_, blurred, shift, result);
  }
  double typicalPositivePart(const Observation<T>& seen) const override {
    return seen.scale / (gamma_ * gamma_);
  }
  double sensitivity(const Observation<T>& seen, double) const override {
    return seen.scale * std::sqrt(static_cast<double>(seen.size)) / (2 * gamma_);
  }

 private:
  double gamma_;
};

}  // namespace

NoiseKind cauchyNoise() {
  return {
      .entry = {"cauchy",
                "Cauchy",
                "Noise with wild outliers. The data term ½ Σ log(γ² + r²) is not convex.",
                {levelParameter("gamma", "Gamma", "γ", "auto", 1 / largestLevel,
                                "Half of all pixels are off by less than this."),
                 advanced(backgroundParameter())}},
      .formula =
          [](const std::string& prediction) { return "½ Σ log(γ² + (" + prediction + " − z)²)"; },
      .form = LikelihoodForm([]<class T>(const Noise& noise, const LikelihoodData&) {
        return std::make_unique<CauchyLikelihood<T>>(noise.gamma);
      }),
      .offers = {Capability::heavyTails},
      .scaling = NoiseKind::Scaling::other,
      .arrays = 0,
      .variance = [](const Noise& noise) -> VarianceCurve {
        return [squaredScale = noise.gamma * noise.gamma](double) { return squaredScale; };
      },
      .draw = [](const Noise& noise, double mean,
                 Random& random) { return mean + noise.gamma * random.cauchy(); },
      .fit =
          [](const Choice& choice, NoiseEvidence& evidence) {
            return choice.number("gamma") ? Noise{} : Noise{.gamma = evidence.medianError()};
          },
      .weightFactor = [](const Noise&, double) { return 0.5; },
      // The mean of log(γ² + r²) is log(4γ²).
      .discrepancy =
          [](const Noise& noise, double twiceMean) {
            return (twiceMean - std::log(noise.gamma * noise.gamma)) / std::log(4);
          }};
}

}  // namespace proxlens
#endif
