// The learned prior: a denoiser gives each round its anchor. docs/learned.md has the method.
#include "core/model/priors/learned.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/array/parallel.h"
#include "core/base/text.h"
#include "core/learned/denoiser.h"
#include "core/model/kernels/anchor_term.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {
namespace {

// The tone at which the noise is stated.
constexpr double middleTone = 0.45;
// Each round that is left out makes the anchor worse, and so multiplies ρ by this. It was fitted on
// simulated shake.
constexpr double pullAfterSkip = 0.6;

DenoiserView viewOf(const Model& model, const Grid& grid) {
  const VarianceCurve variance = varianceOf(model.noise);
  const auto deviationAt = [&](double level) {
    // Cauchy noise tells as much of a pixel as Gaussian noise of √2 times its scale.
    return std::sqrt(model.prior.weight * variance(level + model.noise.background) *
                     (model.noise.offers(Capability::heavyTails) ? 2 : 1));
  };
  const double white = model.prior.white > 0 ? model.prior.white : 1;
  // The root evens out noise that grows more than twofold over a tenfold rise of the light.
  DenoiserView view{.white = white,
                    .rooted = deviationAt(0.7 * white) > 2 * deviationAt(0.07 * white),
                    .roughness = parseNumber(model.prior.text("roughness")).value_or(0),
                    .periodic = grid.periodic};
  const double middle = view.valueOf(middleTone);
  const double slope = (view.toneOf(1.05 * middle) - view.toneOf(0.95 * middle)) / (0.1 * middle);
  view.noise = slope * deviationAt(middle) / (grid.shape.channels == 3 ? std::sqrt(3) : 1);
  // A picture that is noisier than any in the training is shown as a darker one.
  if (const double excess = view.noise / Denoiser::greatestNoise; excess > 1) {
    view.white *= view.rooted ? excess * excess : excess;
  }
  view.noise = std::clamp(view.noise, Denoiser::leastNoise, Denoiser::greatestNoise);
  return view;
}

template <class T>
class LearnedPrior final : public PriorInRounds<T> {
 public:
  LearnedPrior(const Model& model, const Grid& grid)
      : denoiser_(Denoiser::shipped()),
        noise_(model.noise),
        view_(viewOf(model, grid)),
        rounds_(static_cast<int>(model.prior.number("rounds"))) {
    enter(0);
  }

  double value(const Array<T>& x) override { return term_.value(x); }
  double addGradient(const Array<T>& x, const GradientSum<T>& sum) override {
    return term_.addGradient(x, sum);
  }

  int rounds() const override { return rounds_; }
  const Array<T>& anchor() const override { return term_.anchor; }
  Curvature<T> curvature() const override {
    return {curvatureAt(view_.white), term_.onBrightness, term_.onColour,
            term_.scales.empty() ? nullptr : &term_.scales};
  }

  void begin(Array<T> data) override {
    term_.anchor = std::move(data);
    if (curvatureAt(0) != curvatureAt(view_.white)) term_.scales = scalesFor(term_.anchor);
    enter(0);
  }

  bool advance(const Array<T>& solution, const Bounds& bounds,
               const std::stop_token& stop) override {
    Array<T> next = denoiser_.apply(solution, term_.anchor, trainedRound(), view_, stop);
    if (next.empty()) return false;
    parallelBlocks(next.size(), 1, [&](Index first, Index last, int) {
      for (Index i = first; i < last; ++i)
        next[i] = static_cast<T>(std::clamp<double>(next[i], bounds.lower, bounds.upper));
    });
    term_.anchor = std::move(next);
    enter(std::min(round_ + 1, rounds_ - 1));
    return true;
  }

 private:
  // A little light is added, since a pixel without photons would weigh infinitely.
  double curvatureAt(double level) const {
    return curvatureOf(noise_, level + noise_.background + 0.01 * view_.white);
  }

  // Fewer rounds than in the training are spread evenly over those.
  int trainedRound() const {
    return (2 * round_ * (Denoiser::rounds - 1) + rounds_ - 2) / (2 * (rounds_ - 1));
  }

  void enter(int round) {
    round_ = round;
    const Denoiser::Coupling coupling = denoiser_.coupling(trainedRound(), view_.noise);
    const double factor =
        curvatureAt(view_.white) * std::pow(pullAfterSkip, trainedRound() - round);
    term_.onBrightness = coupling.onBrightness * factor;
    term_.onColour = coupling.onColour * factor;
  }

  // The denoiser was trained where the data and the anchor weigh alike at every pixel, but for ρ.
  // So the pull follows the data term's curvature, at the mean of 3×3 pixels.
  Array<T> scalesFor(const Array<T>& data) const {
    constexpr int steps = 1024;
    const double atWhite = curvatureAt(view_.white);
    const auto scaleAt = [&](double level) { return std::sqrt(curvatureAt(level) / atWhite); };
    std::vector<double> table(steps);
    for (int i = 0; i < steps; ++i) table[i] = scaleAt(view_.white * i / steps);
    const Shape& shape = data.shape();
    Array<T> scales(shape);
    parallelBlocks(shape.size() / shape.width, shape.width, [&](Index first, Index last, int) {
      for (Index line = first; line < last; ++line) {
        const Index y = line % shape.height;
        const T* here = data.row(line);
        const T* above = y > 0 ? here - shape.width : here;
        const T* below = y + 1 < shape.height ? here + shape.width : here;
        const auto column = [&](Index x) { return above[x] + here[x] + below[x]; };
        for (Index x = 0; x < shape.width; ++x) {
          const double sum = column(std::max<Index>(x - 1, 0)) + column(x) +
                             column(std::min(x + 1, shape.width - 1));
          const double place = std::fmax(sum / 9 / view_.white * steps + 0.5, 0);
          scales(x, line) =
              static_cast<T>(place < steps ? table[static_cast<int>(place)] : scaleAt(sum / 9));
        }
      }
    });
    return scales;
  }

  const Denoiser& denoiser_;
  Noise noise_;
  DenoiserView view_;
  int rounds_;
  AnchorTerm<T> term_;
  int round_ = 0;
};

Entry learnedEntry() {
  return {
      "learned",
      "Learned (photographs)",
      "A network that was trained on photographs cleans the picture between rounds of the "
      "method. It keeps texture best, but it can invent detail, so it is not for measurements.",
      {{.key = "weight",
        .label = "Weight",
        .defaultValue = "auto",
        .minimum = 1e-3,
        .maximum = 1e3,
        .words = {"auto"},
        .slider = {0.125, 8, true},
        .help = "Multiplies the variance of the noise that the network expects. More gives a "
                "smoother picture; less gives more detail and more noise."},
       {.key = "roughness",
        .label = "Roughness",
        .defaultValue = "auto",
        .maximum = 1,
        .words = {"auto"},
        .slider = {0, 1},
        .help = "What the network must forgive: 0 is white noise and the true PSF, 0.5 a "
                "JPEG or a measured PSF, and 1 an estimated PSF. More gives fewer halos.",
        .advanced = true},
       {.key = "rounds",
        .label = "Rounds",
        .kind = Parameter::Kind::integer,
        .defaultValue = std::to_string(Denoiser::rounds),
        .minimum = 2,
        .maximum = Denoiser::rounds,
        .help = "Passes of the network. Fewer are quicker, and lose little under an estimated PSF.",
        .advanced = true},
       advanced(levelParameter("white", "White", "", "auto", 1 / largestLevel,
                               "The level that the network takes for white.")),
       {.key = "version",
        .label = "Version",
        .kind = Parameter::Kind::integer,
        .defaultValue = "auto",
        .minimum = 1,
        .maximum = 1000,
        .words = {"auto"},
        .help = "The network that the settings were made with. Only the newest ships, and is "
                "always used.",
        .advanced = true}}};
}

}  // namespace

std::optional<std::string> otherWeightsWarning(const Choice& prior) {
  if (prior.name() != "learned") return std::nullopt;
  const double named = prior.number("version").value_or(Denoiser::version);
  if (named == Denoiser::version) return std::nullopt;
  return fmt::format(
      "The settings name version {:g} of the learned prior, but this ProxLens has only version {}. "
      "That was used, so the picture can differ from the one that the settings gave before.",
      named, Denoiser::version);
}

int roundsOf(const Choice& prior) {
  return prior.has("rounds") ? static_cast<int>(prior.number("rounds").value()) : 1;
}

PriorKind learnedPrior() {
  return {.entry = learnedEntry(),
          .formula = [](const Choice&) { return std::string("· ½ ‖x − aₖ‖²"); },
          .form = RoundsForm([]<class T>(const Model& model, const Grid& grid) {
            return std::make_unique<LearnedPrior<T>>(model, grid);
          }),
          .degree = 2,
          .derivativeOrder = [](const Prior&) { return 0; },
          .reach = 32,
          .arraysPerAxis = 1,
          .period = [](const Prior&) { return Denoiser::period; },
          .workingBytes = Denoiser::workingBytes};
}

}  // namespace proxlens
