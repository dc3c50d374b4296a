// Photon noise, without and with a sensor's read noise.
#include <limits>

#include "core/array/dispatch.h"
#include "core/model/noises/noise_kind.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/noises/poisson.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/observation-inl.h"
// After highway.h, which it needs.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
double poissonKernel(const Observation<T>& seen, const T* blurred, T* derivative, bool valued) {
  return sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u =
        Max(Add(LoadU(d, blurred + i), constant(d, seen.background)), constant(d, seen.floor));
    const auto ratio = Div(target(d, seen, i, u), u);
    const auto slope = Sub(constant(d, 1), ratio);
    if (derivative != nullptr) StoreU(slope, d, derivative + i);
    if (!valued) return;
    // z log(z/u) + u − z in terms of the ratio alone, whose round-off then cancels near 1.
    const auto logarithm = Log(d, Max(ratio, Set(d, std::numeric_limits<T>::min())));
    totals[0].add(d, Mul(u, MulAdd(ratio, logarithm, slope)));
  })[0];
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {
namespace {

template <class T>
class PoissonLikelihood final : public Likelihood<T> {
 public:
  double evaluate(const Observation<T>& seen, const T* blurred, T* derivative,
                  bool valued) const override {
    return PROXLENS_DISPATCH(poissonKernel<T>)(seen, blurred, derivative, valued);
  }
  SplitForm splitForm() const override { return SplitForm::adjointOfOnes; }
  double typicalPositivePart(const Observation<T>&) const override { return 1; }
  double sensitivity(const Observation<T>& seen, double size) const override {
    return std::sqrt(2 * size * seen.scale);
  }
};

Parameter gainParameter() {
  Parameter gain =
      levelParameter("gain", "Gain", "", "1", 1 / largestLevel, "The value that one photon adds.");
  gain.unit = "levels/photon";
  return gain;
}

Parameter offsetParameter() {
  Parameter offset = levelParameter("offset", "Offset", "", "0", -largestLevel,
                                    "The value of a pixel that got no light.");
  offset.slider = {0, 1000};
  return offset;
}

VarianceCurve photonVariance(const Noise& noise) {
  return [gain = noise.gain, offset = noise.offset, read = noise.read](double mean) {
    return gain * std::fmax(mean - offset, 0) + read * read;
  };
}

double drawPhotons(const Noise& noise, double mean, Random& random) {
  const double value = noise.gain * random.poisson(mean / noise.gain) + noise.offset;
  return noise.read > 0 ? value + noise.read * random.normal() : value;
}

}  // namespace

NoiseKind poissonNoise() {
  return {
      .entry = {"poisson",
                "Poisson",
                "Photon noise, which grows with brightness. The data term is the Kullback–Leibler "
                "divergence of the counts.",
                {gainParameter(), offsetParameter(), backgroundParameter()}},
      .formula = [](const std::string& prediction) { return "KL(" + prediction + "; z)"; },
      .form = LikelihoodForm([]<class T>(const Noise&, const LikelihoodData&) {
        return std::make_unique<PoissonLikelihood<T>>();
      }),
      .offers = {Capability::photonCounts, Capability::convex},
      .scaling = NoiseKind::Scaling::counts,
      .arrays = 0,
      .variance = photonVariance,
      .draw = drawPhotons,
      .fit = [](const Choice& choice, NoiseEvidence& evidence) { return evidence.photons(choice); },
      // The weight multiplies the prior of the counts, not of the values.
      .weightFactor = [](const Noise& noise, double) { return noise.gain; },
      .discrepancy = [](const Noise&, double twiceMean) { return twiceMean; }};
}

NoiseKind poissonGaussianNoise() {
  NoiseKind kind = poissonNoise();
  kind.entry = {"poisson-gaussian",
                "Poisson and read noise",
                "Photon noise with a sensor's read noise, whose variance is added to both sides of "
                "the Poisson term.",
                {gainParameter(), offsetParameter(),
                 levelParameter("read", "Read noise", "", "auto", 0,
                                "The standard deviation of a pixel that got no light."),
                 backgroundParameter()}};
  kind.formula = [](const std::string& prediction) {
    return "KL(" + prediction + " + r²; z + r²)";
  };
  return kind;
}

}  // namespace proxlens
#endif
