// Gaussian noise that neighbouring pixels share, as after demosaicing, resampling or denoising.
#include <algorithm>

#include "core/array/dispatch.h"
#include "core/array/parallel.h"
#include "core/model/noises/noise_kind.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/noises/correlated.cpp"
#include <hwy/foreach_target.h>

#include "core/model/kernels/observation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// W mixes only pixels that are neither dropped nor saturated. So D stays smooth and convex.
template <class D, class T>
HWY_INLINE Mask<D> ordinary(D d, const Observation<T>& seen, Index i) {
  return Lt(LoadU(d, seen.data + i), constant(d, seen.saturation));
}

// Moves red, green and blue this share of the way to their mean. It is its own adjoint.
template <class T>
void mixColours(const Observation<T>& seen, double share, T* values) {
  const Index plane = seen.size / 3;
  mapLanes<T>(plane, [=](auto d, Index i) HWY_ATTR {
    const auto all = And(And(ordinary(d, seen, i), ordinary(d, seen, i + plane)),
                         ordinary(d, seen, i + 2 * plane));
    const auto step = IfThenElseZero(all, constant(d, share));
    const auto sum = Add(Add(LoadU(d, values + i), LoadU(d, values + i + plane)),
                         LoadU(d, values + i + 2 * plane));
    for (T* own = values + i; own < values + seen.size; own += plane) {
      const auto value = LoadU(d, own);
      StoreU(MulAdd(step, MulSub(sum, constant(d, 1.0 / 3), value), value), d, own);
    }
  });
}

// result = (1 − aΔ) values, with the Laplacian of four neighbours. It is its own adjoint too.
template <class T>
void sharpen(const Observation<T>& seen, const Shape& shape, double a, const T* values, T* result) {
  const Index width = shape.width;
  parallelBlocks(seen.size / width, width, [&](Index begin, Index end, int) HWY_ATTR HWY_FLATTEN {
    for (Index line = begin; line < end; ++line) {
      const Index up = line % shape.height > 0 ? -width : 0;
      const Index down = (line + 1) % shape.height > 0 ? width : 0;
      const auto span = [&](Index from, Index to, Index left, Index right) HWY_ATTR {
        forLanes<T>(line * width + from, line * width + to, [=](auto d, Index i) HWY_ATTR {
          const auto own = LoadU(d, values + i);
          const auto over = [&](Index step) HWY_ATTR {
            return IfThenElseZero(ordinary(d, seen, i + step),
                                  Sub(own, LoadU(d, values + i + step)));
          };
          const auto sum = Add(Add(over(left), over(right)), Add(over(up), over(down)));
          StoreU(MulAdd(IfThenElseZero(ordinary(d, seen, i), sum), constant(d, a), own), d,
                 result + i);
        });
      };
      span(0, 1, 0, width > 1 ? 1 : 0);
      span(1, width - 1, -1, 1);
      span(std::max<Index>(width - 1, 1), width, -1, 0);
    }
  });
}

template <class T>
double correlatedKernel(const Observation<T>& seen, const Shape& shape, double a, double mixed,
                        const T* blurred, T* residual, T* white, T* derivative) {
  mapLanes<T>(seen.size, [=](auto d, Index i) HWY_ATTR {
    const auto u = Add(LoadU(d, blurred + i), constant(d, seen.background));
    StoreU(Sub(u, target(d, seen, i, u)), d, residual + i);
  });
  if (mixed != 0) mixColours(seen, mixed, residual);
  sharpen(seen, shape, a, residual, white);
  if (derivative != nullptr) {
    sharpen(seen, shape, a, white, derivative);
    if (mixed != 0) mixColours(seen, mixed, derivative);
  }
  return sumOverLanes<T, 1>(seen.size,
                            [=](auto d, Index i, auto& totals) HWY_ATTR {
                              totals[0].add(d, Mul(LoadU(d, white + i), LoadU(d, white + i)));
                            })[0] /
         2;
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {
namespace {

// White noise that was smoothed by a Gaussian of deviation s is made white again, to second order
// in the frequency, by W = 1 − (s²/2)Δ. Higher frequencies stay a little weak, which is safe.
template <class T>
class CorrelatedLikelihood final : public Likelihood<T> {
 public:
  CorrelatedLikelihood(const Noise& noise, const Shape& shape)
      : strength_(std::pow(noise.value("grain"), 2) / 2),
        mixed_(shape.channels == 3 && noise.value("chroma") > 0 ? 1 - 1 / noise.value("chroma")
                                                                : 0),
        residual_(shape),
        white_(shape) {}

  double evaluate(const Observation<T>& seen, const T* blurred, T* derivative,
                  bool) const override {
    return PROXLENS_DISPATCH(correlatedKernel<T>)(seen, white_.shape(), strength_, mixed_, blurred,
                                                  residual_.data(), white_.data(), derivative);
  }
  SplitForm splitForm() const override { return SplitForm::gradientPlusData; }
  // The centre of W's stencil, squared. With less, V would turn negative on rough data.
  const T* weights() const override {
    white_.fill(static_cast<T>(std::pow(1 + 4 * strength_, 2)));
    return white_.data();
  }
  double typicalPositivePart(const Observation<T>& seen) const override {
    return std::pow(1 + 4 * strength_, 2) * seen.scale;
  }
  double sensitivity(const Observation<T>& seen, double size) const override {
    return (1 + 4 * strength_) * seen.scale * std::sqrt(2 * size);
  }

 private:
  double strength_;
  double mixed_;
  mutable Array<T> residual_;
  mutable Array<T> white_;
};

Entry correlatedEntry() {
  return {"correlated",
          "Correlated",
          "Gaussian noise that neighbours share, as after demosaicing, resampling or denoising. "
          "The data term is ½‖W(Hx + b − z)‖², where the filter W makes that noise white.",
          {levelParameter("sigma", "Sigma", "σ", "auto", 0,
                          "The standard deviation of white noise that is as strong at low "
                          "frequencies; in colour, that of the brightness."),
           {.key = "grain",
            .label = "Grain",
            .defaultValue = "auto",
            .maximum = 3,
            .words = {"auto"},
            .slider = {0, 1.5},
            .unit = "px",
            .help = "The standard deviation of the Gaussian that smoothed the noise."},
           {.key = "chroma",
            .label = "Colour noise",
            .defaultValue = "auto",
            .minimum = 0.1,
            .maximum = 10,
            .words = {"auto"},
            .slider = {0.5, 4, true},
            .help = "The noise of the colour over that of the brightness. It is 1 where red, "
                    "green and blue each have their own.",
            .advanced = true},
           advanced(backgroundParameter())}};
}

}  // namespace

NoiseKind gaussianNoise();

NoiseKind correlatedNoise() {
  NoiseKind kind = gaussianNoise();
  kind.entry = correlatedEntry();
  kind.formula = [](const std::string& prediction) { return "½ ‖W(" + prediction + " − z)‖²"; };
  kind.form = LikelihoodForm([]<class T>(const Noise& noise, const LikelihoodData& data) {
    return std::make_unique<CorrelatedLikelihood<T>>(noise, data.values<T>().shape());
  });
  kind.offers = {Capability::correlated, Capability::convex};
  kind.arrays = 2;
  kind.fit = [](const Choice&, NoiseEvidence& evidence) { return evidence.correlation(); };
  return kind;
}

}  // namespace proxlens
#endif
