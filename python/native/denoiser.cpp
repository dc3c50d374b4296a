// A user's denoiser as the prior, by half-quadratic splitting with the schedule of Zhang and
// others, "Plug-and-play image restoration with deep denoiser prior" (2021).
#include "core/model/kernels/anchor_term.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "python/native/bindings.h"

namespace proxlens::python {
namespace {

// Round k pulls x towards the last denoised picture, as if that had noise of the deviation σₖ.
template <class T>
class DenoiserPrior final : public PriorInRounds<T> {
 public:
  explicit DenoiserPrior(const Model& model)
      : rounds_(static_cast<int>(model.prior.number("rounds"))),
        white_(model.prior.white > 0 ? model.prior.white : 1) {
    const double level = white_ / 2 + model.noise.background;
    const double deviation = std::sqrt(varianceOf(model.noise)(level)) / white_;
    last_ = std::max(deviation, leastDeviation);
    first_ = std::max(model.prior.number("first"), last_);
    // The data term is the negative log-likelihood times its curvature and the variance.
    ofData_ = curvatureOf(model.noise, level);
    pull_ = model.prior.weight * ofData_ * last_ * last_;
    enter(0);
  }

  double value(const Array<T>& x) override { return term_.value(x); }
  double addGradient(const Array<T>& x, const GradientSum<T>& sum) override {
    return term_.addGradient(x, sum);
  }

  int rounds() const override { return rounds_; }
  const Array<T>& anchor() const override { return term_.anchor; }
  Curvature<T> curvature() const override { return {ofData_, term_.onBrightness, term_.onColour}; }
  void begin(Array<T> data) override { term_.anchor = std::move(data); }

  bool advance(const Array<T>& solution, const Bounds& bounds,
               const std::stop_token& stop) override {
    if (stop.stop_requested()) return false;
    Array<T> scaled = solution;
    for (T& value : scaled) value = static_cast<T>(value / white_);
    Held denoise;
    {
      const nb::gil_scoped_acquire gil;
      denoise = hold(nb::module_::import_("proxlens._denoiser").attr("denoise"));
    }
    callWithArray(denoise, scaled, term_.anchor, [&] { return deviation(); });
    for (T& value : term_.anchor)
      value = static_cast<T>(std::clamp(value * white_, bounds.lower, bounds.upper));
    enter(std::min(round_ + 1, rounds_ - 1));
    return true;
  }

 private:
  static constexpr double leastDeviation = 1e-3;  // Of white.

  double deviation() const {
    return rounds_ == 1 ? last_ : first_ * std::pow(last_ / first_, round_ / (rounds_ - 1.0));
  }

  void enter(int round) {
    round_ = round;
    term_.onBrightness = term_.onColour = pull_ / (deviation() * deviation());
  }

  int rounds_;
  double white_;
  double first_;
  double last_;
  double ofData_;
  double pull_;
  int round_ = 0;
  AnchorTerm<T> term_;
};

}  // namespace

void registerDenoiser() {
  priors().add(
      {.entry = {"denoiser",
                 "Your own denoiser",
                 "What proxlens.Denoiser stands for.",
                 {{.key = "weight", .defaultValue = "0.23", .minimum = 1e-6, .maximum = 1e6},
                  {.key = "rounds",
                   .kind = Parameter::Kind::integer,
                   .defaultValue = "8",
                   .minimum = 1,
                   .maximum = 400},
                  {.key = "first", .defaultValue = "0.2", .maximum = 10},
                  {.key = "white",
                   .defaultValue = "1",
                   .minimum = 1 / largestLevel,
                   .maximum = largestLevel}}},
       .formula = [](const Choice&) { return std::string("· ½ ‖x − aₖ‖²"); },
       .form = RoundsForm([]<class T>(const Model& model, const Grid&) {
         return std::make_unique<DenoiserPrior<T>>(model);
       }),
       .degree = 2,
       .derivativeOrder = [](const Prior&) { return 0; },
       .reach = 32,
       .arraysPerAxis = 1});
}

}  // namespace proxlens::python
