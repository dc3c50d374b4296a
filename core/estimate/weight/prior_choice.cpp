#include "core/estimate/weight/prior_choice.h"

#include <fmt/format.h>

#include "core/array/vector_math.h"
#include "core/base/text.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/estimate/weight/bright_parts.h"
#include "core/estimate/weight/discrepancy_root.h"
#include "core/estimate/weight/trial_blur.h"
#include "core/estimate/weight/weight_search.h"
#include "core/model/deblurring.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/blur.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"

namespace proxlens {
namespace {

// These two are set by judgement. Where this share of the pixels is clipped, a prior of the second
// order is taken unless its error in cross-validation is higher by this margin.
constexpr double leastClippedShare = 0.002;
constexpr double marginForPeaks = 0.02;

// The scales of a picture, in its own units.
struct Levels {
  double span = 1;
  double deviation = 0;  // Of the noise, at the mean level.
};

Levels levelsOf(const Brightness& brightness, const Noise& noise) {
  // A photograph's noise is stated at mid grey, whatever its mean.
  const double deviation = noise.offers(Capability::roughPsf)
                               ? noise.sigma
                               : std::sqrt(varianceOf(noise)(brightness.mean));
  return {brightness.span, std::max(deviation, 1e-4 * brightness.span)};
}

Levels levelsOf(const Array<double>& data, const Noise& noise) {
  const Brightness brightness = brightnessOf(data, noise);
  return brightness.span > 0 ? levelsOf(brightness, noise) : Levels{1, 1};
}

bool hasOneDeviation(const Noise& noise) {
  return noise.offers(Capability::leastSquares) || noise.offers(Capability::correlated);
}

// δ is the slope below which the prior is quadratic. A larger one eases the solve and suits heavy
// noise.
double automaticDelta(const PriorKind& kind, const Noise& noise, const Levels& levels,
                      const Tuning& tuning) {
  const double delta = std::min(
      tuning.greatestDeltaDeviations * levels.deviation,
      std::clamp(levels.deviation / tuning.deviationOverDelta, tuning.leastDeltaShare * levels.span,
                 tuning.greatestDeltaShare * levels.span));
  // Beside the errors of a rough PSF, a larger δ costs nothing and converges sooner.
  return (noise.offers(Capability::roughPsf) ? 2 : 1) * kind.hints.deltaFactor * delta;
}

// The weight under which the prior expects the differences that are usual in pictures. For a prior
// exp(−λ|d|) the mean |d| is 1/λ; a prior of degree 2 has one more such factor.
double firstWeight(const PriorKind& kind, const Noise& noise, const Levels& levels,
                   const Tuning& tuning) {
  const double usual = tuning.usualGradient * std::sqrt(levels.span * levels.deviation);
  const double perDegree = (noise.countsPhotons() ? noise.gain : 1) / (usual / 4);
  return noise.kind->weightFactor(noise, levels.deviation) * std::pow(perDegree, kind.degree - 1) /
         (kind.hints.usualSize * usual);
}

// An upper limit on residual variance over noise variance. The blur mixes 1/Σh² pixels.
double greatestExcess(const Blur& blur, const Tuning& tuning) {
  return tuning.excessPerPixel * static_cast<double>(blur.shape().channels) /
         dot(blur.kernels(), blur.kernels());
}

void weighByDiscrepancy(PriorChoice& choice, const PriorSample& sample, const Blur& blur,
                        double target, const Progress& progress) {
  Model model = sample.model;
  model.prior = choice.prior;
  const auto count = static_cast<double>(
      std::ranges::count_if(sample.data, [](double value) { return std::isfinite(value); }));
  Array<float> unknown;
  double remaining = 1;
  const auto discrepancyAt = [&](double weight) -> double {
    model.prior.weight = weight;
    Deblurring<float> deblurring(sample.data, blur, model);
    if (unknown.empty()) unknown = deblurring.unknownFrom(sample.data);
    const auto solver =
        makeSolver(deblurring.problem(), toMethod(automaticMethod(model).value), unknown);
    const Outcome outcome =
        drive(*solver, {.iterations = 500, .tolerance = 1e-6}, {}, progress.stop);
    unknown = solver->current().x;
    progress.report(1 - (remaining *= 0.75));
    return progress.stop.stop_requested()
               ? target
               : model.noise.kind->discrepancy(model.noise, 2 * outcome.last.fit / count);
  };
  const DiscrepancyRoot root = findDiscrepancyRoot(discrepancyAt, choice.prior.weight, target);
  choice.prior = model.prior;
  choice.forWeight = {"discrepancy",
                      fmt::format("With this weight the result misses the data by {:.3g} times "
                                  "what the noise alone would (the discrepancy principle).",
                                  root.discrepancy)};
  if (root.found) return;
  choice.warnings.push_back(
      fmt::format("No weight meets the discrepancy principle, so the nearest was taken: {:.3g}, "
                  "where the discrepancy is {:.3g} and not {:g}. Check the noise level and the "
                  "PSF, or set the weight to auto.",
                  root.weight, root.discrepancy, target));
}

// Finds each candidate's weight, and keeps the one that cross-validation prefers.
void weighByTrials(PriorChoice& choice, PriorSample sample, const Blur& blur,
                   const PriorRequest& request, FunctionRef<Prior(const PriorKind*)> guess,
                   const Progress& progress) {
  const NoiseTraits noise{sample.model.noise.offers(Capability::heavyTails), request.lossy,
                          greatestExcess(blur, request.tuning), blur.shape().depth > 1};
  const PhotonLevels photons = photonLevelsOf(sample);
  // Clipped pixels take no part in cross-validation, and a prior on slopes leaves their peaks flat.
  const bool clipped = sample.model.noise.countsPhotons() &&
                       std::ranges::count_if(sample.data, [&](double value) {
                         return value >= sample.model.saturation;
                       }) > leastClippedShare * static_cast<double>(sample.data.size());
  // Cross-validation takes for detail whatever correlation the measured spectrum has missed. This
  // allowance is set by judgement.
  Tuning tuning = request.tuning;
  if (!request.spectrum.white()) tuning.crossValidationBias -= 0.6;
  const Blur tried = blurForTrials(blur, sample);
  WeightTrials trials(std::move(sample), tried, request.tuning, progress.stop, request.spectrum);
  std::vector<std::string> scores;
  double best = HUGE_VAL;
  for (std::size_t number = 0; number < request.kinds.size(); ++number) {
    const auto advanced = [&](double fraction) {
      progress.report((static_cast<double>(number) + fraction) /
                      static_cast<double>(request.kinds.size()));
    };
    const PriorKind* kind = request.kinds[number];
    const std::string& standIn = kind->hints.triedAs;
    const WeightFound found =
        searchWeight(trials, guess(standIn.empty() ? kind : priorNamed(standIn)), noise, tuning,
                     {advanced, {}, progress.stop});
    choice.misfits = trials.foundMisfits();
    const bool fillsPeaks = clipped && kind->derivativeOrder(guess(kind)) > 1;
    const double score = found.crossValidation * (fillsPeaks ? 1 - marginForPeaks : 1);
    if (number == 0 || score < best) {
      choice.prior = guess(kind);
      choice.prior.weight = found.weight;
      choice.forWeight = found.reason;
      spareBrightParts(choice, photons, found.usualVariance);
      best = score;
    }
    if (std::isnan(best) || progress.stop.stop_requested()) return;
    if (std::isnan(found.crossValidation)) continue;
    scores.push_back(fmt::format("{:.4g} for {}", found.crossValidation, kind->entry.name));
  }
  if (scores.size() < 2) return;
  choice.forKind = {
      "cross-validation",
      fmt::format("It predicts a sample of the picture best: the error in cross-validation is {}.",
                  listed(scores, "and"))};
  if (clipped) {
    choice.forKind.text +=
        " A near tie goes to the prior that carries slopes on into clipped peaks.";
  }
}

// Clipping cuts off one side of the noise around it, which would pass for an error of the model.
void dropNearClipping(PriorSample& sample) {
  Array<double> clipped(sample.data.shape());
  std::ranges::transform(sample.data, clipped.begin(),
                         [&](double value) { return value >= sample.model.saturation ? 1 : 0; });
  Array<double> near(clipped.shape());
  makeBlur<double>(near.shape(), Array<double>(Shape{5, 5}, 1), Boundary::zero)
      ->apply(clipped, near);
  for (Index i = 0; i < near.size(); ++i) {
    if (near[i] > 0.5 && clipped[i] == 0) sample.data[i] = NAN;
  }
}

}  // namespace

ResidualTraits examineResidual(PriorSample sample, const Blur& whole, const Progress& progress) {
  const Blur blur = whole.onStacked(sample.crops);
  const Tuning tuning;
  Noise& noise = sample.model.noise;
  const Levels levels = levelsOf(sample.data, noise);
  if (hasOneDeviation(noise)) noise.sigma = levels.deviation;
  const PriorKind& kind = *automaticPriors().front().front();
  Prior prior{&kind, firstWeight(kind, noise, levels, tuning),
              automaticDelta(kind, noise, levels, tuning)};
  sample.model.prior = prior;
  dropNearClipping(sample);
  WeightTrials trials(std::move(sample), blur, tuning, progress.stop);
  trials.tryPrior(prior);  // It finds the misfits.
  progress.report(0.5);
  // Texture colours the residual too, but not under a weight that is far too small.
  prior.weight /= 4;
  const double colour = trials.tryPrior(prior).colour;
  if (progress.stop.stop_requested() || !std::isfinite(colour)) return {};
  return {std::clamp(colour - 1, 0.0, 1.0), trials.foundMisfits()};
}

Brightness brightnessOf(const Array<double>& data, const Noise& noise) {
  const std::vector<double> values = finiteValues(data);
  if (values.empty()) return {};
  double mean = 0;
  for (const double value : values) mean += value / static_cast<double>(values.size());
  // The extremes of noise with heavy tails say nothing about the picture.
  const double tail = noise.offers(Capability::heavyTails) ? 0.05 : 0;
  double span = quantile(values, 1 - tail) - quantile(values, tail);
  if (!(span > 0)) span = mean != 0 ? std::abs(mean) : 1;
  return {mean, span, contrastOf(data)};
}

Prior followingBrightness(const Model& model, const Brightness& reference, const Brightness& own) {
  const Levels before = levelsOf(reference, model.noise);
  Levels now = levelsOf(own, model.noise);
  // The range of a dim frame is mostly noise, so the signal is measured by its variance.
  const auto signal = [](const Brightness& brightness, const Levels& levels) {
    const double noise = levels.deviation * levels.deviation;
    return std::sqrt(std::max(std::pow(brightness.contrast, 2) - noise, 0.01 * noise));
  };
  now.span = before.span * signal(own, now) / signal(reference, before);
  Prior prior = model.prior;
  const auto change = [&](auto rule) {
    return rule(*prior.kind, model.noise, now, Tuning()) /
           rule(*prior.kind, model.noise, before, Tuning());
  };
  prior.weight *= change(firstWeight);
  prior.delta *= change(automaticDelta);
  return prior;
}

PriorChoice choosePrior(PriorSample sample, const Blur& whole, const PriorRequest& request,
                        const Progress& progress) {
  const Blur blur = whole.onStacked(sample.crops);
  const Levels levels = levelsOf(sample.data, sample.model.noise);
  if (hasOneDeviation(sample.model.noise)) sample.model.noise.sigma = levels.deviation;
  const Model model = sample.model;
  const auto guess = [&](const PriorKind* kind) {
    Prior prior = model.prior;
    prior.kind = kind;
    prior.delta =
        request.delta.value_or(automaticDelta(*kind, model.noise, levels, request.tuning));
    prior.weight = request.weight.value_or(firstWeight(*kind, model.noise, levels, request.tuning));
    return prior;
  };
  const std::string scales = fmt::format("the noise ({:.3g}) and the range of the values ({:.3g})",
                                         levels.deviation, levels.span);
  PriorChoice choice{
      .prior = guess(request.kinds.front()),
      .forKind =
          {"usual",
           "Trials cannot tell the priors apart under this noise, so the usual one was taken."},
      .forWeight = {"first-guess", "It follows from " + scales + '.'},
      .forDelta = {"noise-level", "It follows from " + scales +
                                      ", so that noise is smoothed and edges are kept."}};
  if (choice.prior.absent() || request.weight || !request.trials || progress.stop.stop_requested())
    return choice;

  if (request.discrepancy) {
    weighByDiscrepancy(choice, sample, blur, request.discrepancyTarget, progress);
  } else if (model.noise.offers(Capability::roughPsf)) {
    choice.forWeight.text +=
        " No trials were made: they would take the ringing of a rough PSF for detail.";
  } else if (request.crowded) {
    choice.forWeight.text += " No trials were made: they would take the faint stars for noise.";
  } else {
    weighByTrials(choice, std::move(sample), blur, request, guess, progress);
  }
  return choice;
}

}  // namespace proxlens
