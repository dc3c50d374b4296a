#include "core/estimate/prior_choice.h"

#include <fmt/core.h>

#include "core/array/vector_math.h"
#include "core/estimate/discrepancy_root.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/estimate/weight_search.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"
#include "core/terms/deblurring.h"

namespace proxlens {
namespace {

// The scales of a picture, in its own units.
struct Levels {
  double span = 1;
  double deviation = 0;  // Of the noise, at the mean level.
};

Levels levelsOf(const Array<double>& data, const Noise& noise) {
  const std::vector<double> values = finiteValues(data);
  if (values.empty()) return {1, 1};
  double mean = 0;
  for (const double value : values) mean += value / static_cast<double>(values.size());
  // The extremes of Cauchy noise say nothing about the picture.
  const double tail = noise.kind == NoiseKind::cauchy ? 0.05 : 0;
  double span = quantile(values, 1 - tail) - quantile(values, tail);
  if (!(span > 0)) span = mean != 0 ? std::abs(mean) : 1;
  if (noise.kind == NoiseKind::camera) mean = noise.grey;
  return {span, std::max(std::sqrt(noise.variance(mean)), 1e-4 * span)};
}

// δ is the slope below which the prior is quadratic. A larger one eases the solve and suits heavy
// noise; one far above the noise would let faint parts ring.
double automaticDelta(PriorKind kind, const Levels& levels) {
  const double delta =
      std::min(2 * levels.deviation,
               std::clamp(levels.deviation / 3, 3e-3 * levels.span, 0.015 * levels.span));
  return kind == PriorKind::hessian ? delta / 2 : delta;
}

// The weight of a prior under which differences have a size that is usual in pictures.
double firstWeight(PriorKind kind, const Noise& noise, const Levels& levels) {
  const double usual = 1.2 * std::sqrt(levels.span * levels.deviation);
  // The data term in units of the negative log-likelihood; photon models weigh the prior of counts.
  double weight = noise.kind == NoiseKind::cauchy ? 0.5
                  : noise.countsPhotons()         ? noise.gain
                                                  : levels.deviation * levels.deviation;
  if (noise.kind == NoiseKind::camera) weight *= 2;
  if (kind == PriorKind::tikhonov) weight *= (noise.countsPhotons() ? noise.gain : 1) / (usual / 4);
  return weight / (kind == PriorKind::hessian ? 2 * usual : usual);
}

// How many times the noise's variance the error of a model can be. It grows with the pixels that
// the blur mixes, 1/Σh²: what a sharp picture holds beyond its noise is texture.
double greatestExcess(const Array<double>& psf) {
  return 3 * static_cast<double>(psf.shape().channels) / dot(psf, psf);
}

// The data term over what the noise alone would give it.
double discrepancyOf(double fit, double count, const Noise& noise) {
  const double mean = 2 * fit / count;
  if (noise.kind == NoiseKind::cauchy) return (mean - std::log(noise.variance(0))) / std::log(4);
  return noise.countsPhotons() ? mean : mean / noise.variance(0);
}

PriorChoice byDiscrepancy(const PriorSample& sample, const Array<double>& psf, const Prior& first,
                          const Progress& progress) {
  Model model = sample.model;
  model.prior = first;
  const auto count = static_cast<double>(
      std::ranges::count_if(sample.data, [](double value) { return std::isfinite(value); }));
  Array<float> unknown;
  double remaining = 1;
  const auto discrepancyAt = [&](double weight) -> double {
    model.prior.weight = weight;
    Deblurring<float> deblurring(sample.data, psf, model);
    if (unknown.empty()) unknown = deblurring.unknownFrom(sample.data);
    const auto solver = makeSolver(deblurring.problem(), toMethod(automaticMethod(model)), unknown);
    const Outcome outcome =
        drive(*solver, {.iterations = 500, .tolerance = 1e-6}, {}, progress.stop);
    unknown = solver->current().x;
    progress.report(1 - (remaining *= 0.75));
    return progress.stop.stop_requested() ? 1 : discrepancyOf(outcome.last.fit, count, model.noise);
  };
  const DiscrepancyRoot root = findDiscrepancyRoot(discrepancyAt, first.weight);
  if (root.found) return {model.prior};
  return {
      model.prior,
      {fmt::format("No weight meets the discrepancy principle, so the nearest was taken: {:.3g}, "
                   "where the discrepancy is {:.3g} and not 1. Check the noise level and the "
                   "PSF, or use weight=auto.",
                   root.weight, root.discrepancy)}};
}

}  // namespace

PriorChoice choosePrior(PriorSample sample, const Array<double>& psf, const PriorRequest& request,
                        const Progress& progress) {
  const Levels levels = levelsOf(sample.data, sample.model.noise);
  if (sample.model.noise.kind == NoiseKind::gaussian) sample.model.noise.sigma = levels.deviation;
  const Model model = sample.model;
  const auto guess = [&](PriorKind kind) {
    Prior prior = model.prior;
    prior.kind = kind;
    // Beside the errors of a rough kernel, a softer corner costs nothing and converges sooner.
    const double softness = model.noise.kind == NoiseKind::camera ? 2 : 1;
    prior.delta = request.delta.value_or(softness * automaticDelta(kind, levels));
    prior.weight = request.weight.value_or(firstWeight(kind, model.noise, levels));
    return prior;
  };
  PriorChoice choice{guess(request.kinds.front())};
  if (choice.prior.kind == PriorKind::none || request.weight || progress.stop.stop_requested())
    return choice;
  if (request.discrepancy) return byDiscrepancy(sample, psf, choice.prior, progress);
  // Trials would take the ghosts of a rough kernel for detail, so the rule stands.
  if (model.noise.kind == NoiseKind::camera) return choice;

  WeightTrials trials(std::move(sample), psf, progress.stop);
  const NoiseTraits noise{model.noise.kind == NoiseKind::cauchy, request.lossy,
                          greatestExcess(psf)};
  double best = HUGE_VAL;
  for (std::size_t number = 0; number < request.kinds.size(); ++number) {
    const Progress part{[&](double fraction) {
                          progress.report((static_cast<double>(number) + fraction) /
                                          static_cast<double>(request.kinds.size()));
                        },
                        {},
                        progress.stop};
    // `hs` with a small δ wants the weight of `tv`, and is far quicker to solve.
    Prior prior = guess(request.kinds[number]);
    const WeightFound found = searchWeight(
        trials, prior.kind == PriorKind::tv ? guess(PriorKind::hs) : prior, noise, part);
    prior.weight = found.weight;
    if (number == 0 || found.crossValidation < best) {
      choice.prior = prior;
      best = found.crossValidation;
    }
    // Under coloured noise nothing tells the priors apart, so the first stands.
    if (std::isnan(best) || progress.stop.stop_requested()) break;
  }
  return choice;
}

}  // namespace proxlens
