// For scripts/refit: fits the constants of the automatic weight to simulated blurs of sharp
// pictures. Every second picture is held out, and only scores the outcome.
//
//   proxlens-refit PASSES PICTURE...
#include <fmt/format.h>

#include <numeric>

#include "core/base/random.h"
#include "core/estimate/weight/prior_choice.h"
#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/restore/simulate.h"
#include "core/workflow/files/input_files.h"

namespace proxlens {
namespace {

constexpr Index side = 128;
constexpr int trialsPerPicture = 6;
constexpr double stepFactor = 1.3;
constexpr double leastGain = 0.01;  // dB. Less than this is chance.

// A blurred crop whose truth is known.
struct Trial {
  Simulated scene;
  Recipe recipe;  // With the blur and the noise as `auto` measures it.
};

Image greyCrop(const Image& picture, Random& random) {
  const Shape& shape = picture.shape();
  const Index width = std::min(side, shape.width), height = std::min(side, shape.height);
  const Index left = random.integer(0, static_cast<int>(shape.width - width));
  const Index top = random.integer(0, static_cast<int>(shape.height - height));
  Image grey{.pixels = Array<double>(Shape{width, height})};
  for (Index y = 0; y < height; ++y) {
    for (Index x = 0; x < width; ++x)
      grey.pixels(x, y) = picture.pixels(left + x, top + y, 0, shape.channels / 2);
  }
  return grey;
}

std::string drawnBlur(Random& random) {
  const double size = random.uniform(1, 3);
  switch (random.integer(0, 2)) {
    case 0: return fmt::format("gaussian:sigma={:.2f}", size);
    case 1: return fmt::format("disk:radius={:.2f}", 1.6 * size);
    default: return fmt::format("motion:length={:.1f},angle={}", 5 * size, random.integer(0, 179));
  }
}

// The noise is Gaussian, Poisson, or Gaussian in a JPEG, in turn.
Trial drawnTrial(const Image& picture, int number, Random& random) {
  Recipe recipe = withSettings({}, {{"psf", drawnBlur(random)}, {"prior", "none"}});
  const double level = std::exp(random.uniform(std::log(0.5), std::log(10)));
  Simulation simulation;
  simulation.psfs = psfsOf(recipe);
  simulation.peak = 240;
  simulation.seed = random.integer(1, 1'000'000);
  simulation.noise =
      Choice::parse(number % 3 == 1 ? fmt::format("poisson:gain={}", level * level / 120)
                                    : fmt::format("gaussian:sigma={}", level),
                    noiseCatalogue());
  Simulated scene = simulate(greyCrop(picture, random), simulation);
  if (number % 3 == 2) {
    scene.data.type = SampleType::uint8;
    scene.data = decodeImage(encodeImage(scene.data, ".jpg"), "trial.jpg");
  }
  Observer nobody;
  recipe.channels = choose({.data = &scene.data}, recipe, nobody).plan.recipe.channels;
  return {std::move(scene), std::move(recipe)};
}

// All that is fitted: the shared constants, and the hints of the priors that `auto` tries first.
struct Constants {
  Tuning tuning;
  std::vector<PriorKind> priors;

  std::vector<std::pair<std::string, double*>> byName() {
    std::vector<std::pair<std::string, double*>> all{
        {"usualGradient", &tuning.usualGradient},
        {"deviationOverDelta", &tuning.deviationOverDelta},
        {"leastDeltaShare", &tuning.leastDeltaShare},
        {"greatestDeltaShare", &tuning.greatestDeltaShare},
        {"greatestDeltaDeviations", &tuning.greatestDeltaDeviations},
        {"whiteColour", &tuning.whiteColour},
        {"colouredColour", &tuning.colouredColour},
        {"greatestColour", &tuning.greatestColour},
        {"excessPerPixel", &tuning.excessPerPixel},
        {"lossyFloor", &tuning.lossyFloor},
        {"crossValidationBias", &tuning.crossValidationBias},
        {"farthestBelowEvidence", &tuning.farthestBelowEvidence},
        {"leastTransfer", &tuning.leastTransfer}};
    for (PriorKind& prior : priors) {
      WeightHints& hints = prior.hints;
      all.emplace_back(prior.entry.name + ".deltaFactor", &hints.deltaFactor);
      if (hints.penaltyPerFreedom)
        all.emplace_back(prior.entry.name + ".penaltyPerFreedom", &*hints.penaltyPerFreedom);
    }
    return all;
  }

  bool ordered() const {
    return tuning.whiteColour < tuning.colouredColour &&
           tuning.leastDeltaShare <= tuning.greatestDeltaShare;
  }
};

// In dB over the data.
double gainOf(const Trial& trial, const Constants& constants) {
  const auto& [data, truth, psf, warnings] = trial.scene;
  PriorRequest request{.lossy = data.metadata.lossy, .tuning = constants.tuning};
  for (const PriorKind& prior : constants.priors) request.kinds.push_back(&prior);
  const Model model{.noise = toNoise(trial.recipe.channels[0].noise)};
  const auto read = [&](const Region& region) { return crop(trial.scene.data.pixels, region); };
  Recipe recipe = trial.recipe;
  recipe.channels[0].prior = toChoice(
      choosePrior(samplePicture(data.shape(), read, psf.shape(), model), psf, request).prior);
  return psnr(restore(data, recipe).image.pixels, truth.pixels, 255) -
         psnr(data.pixels, truth.pixels, 255);
}

std::vector<double> gainsOf(const std::vector<Trial>& trials, const Constants& constants) {
  std::vector<double> gains;
  gains.reserve(trials.size());
  for (const Trial& trial : trials) gains.push_back(gainOf(trial, constants));
  return gains;
}

double meanOf(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

// Coordinate search: each constant in turn is tried a step lower and a step higher.
void fit(Constants& constants, const std::vector<Trial>& trials, int passes) {
  double best = meanOf(gainsOf(trials, constants));
  for (int pass = 0; pass < passes; ++pass) {
    for (const auto& [name, value] : constants.byName()) {
      const double start = *value;
      double kept = start;
      for (const double factor : {stepFactor, 1 / stepFactor}) {
        *value = start * factor;
        const double gain = constants.ordered() ? meanOf(gainsOf(trials, constants)) : -HUGE_VAL;
        if (gain > best + leastGain) {
          best = gain;
          kept = *value;
          break;
        }
      }
      *value = kept;
      fmt::print(stderr, "Pass {}: {} = {:.3g}, gain {:.2f} dB\n", pass + 1, name, kept, best);
    }
  }
}

void printChange(const char* title, const std::vector<Trial>& trials, const Constants& present,
                 const Constants& fitted) {
  const std::vector<double> before = gainsOf(trials, present), after = gainsOf(trials, fitted);
  double worst = HUGE_VAL;
  for (std::size_t i = 0; i < trials.size(); ++i) worst = std::min(worst, after[i] - before[i]);
  fmt::print("{} ({} trials): mean gain {:.2f} dB now, {:.2f} refitted; worst change {:+.2f}\n",
             title, trials.size(), meanOf(before), meanOf(after), worst);
}

void refit(int passes, const std::vector<std::string>& pictures) {
  std::array<std::vector<Trial>, 2> halves;
  Random random(1);
  for (std::size_t index = 0; index < pictures.size(); ++index) {
    const Image picture = loadInput(pictures[index]);
    for (int number = 0; number < trialsPerPicture; ++number)
      halves[index % 2].push_back(drawnTrial(picture, number, random));
  }
  Constants present;
  const auto groups = automaticPriors();
  for (const PriorKind* prior : groups.front()) present.priors.push_back(*prior);
  Constants fitted = present;
  fit(fitted, halves[0], passes);

  fmt::print("{:<28} {:>8} {:>8}\n", "constant", "now", "refitted");
  const auto before = present.byName(), after = fitted.byName();
  for (std::size_t i = 0; i < before.size(); ++i)
    fmt::print("{:<28} {:>8.3g} {:>8.3g}\n", before[i].first, *before[i].second, *after[i].second);
  printChange("Fitted on", halves[0], present, fitted);
  printChange("Held out", halves[1], present, fitted);
}

}  // namespace
}  // namespace proxlens

int main(int count, char** words) {
  try {
    if (count < 4) throw std::invalid_argument("Usage: proxlens-refit PASSES PICTURE PICTURE...");
    proxlens::refit(std::stoi(words[1]), {words + 2, words + count});
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
