#include "core/estimate/prior_choice.h"

#include "core/estimate/weight_trials.h"
#include "core/image/image.h"

namespace proxlens {

PriorChoice choosePrior(PriorSample sample, const Array<double>& psf, const PriorRequest& request,
                        const Progress& progress) {
  Prior prior = sample.model.prior;
  prior.kind = request.kinds.front();
  if (prior.kind == PriorKind::none) return {prior};
  const Range range = finiteRange(sample.data);
  const double span =
      range.high > range.low ? range.high - range.low : std::max(std::abs(range.high), 1.0);
  Noise& noise = sample.model.noise;
  noise.sigma = std::max(noise.sigma, 1e-4 * span);
  const double variance = noise.variance((range.low + range.high) / 2);
  prior.delta = request.delta.value_or(0.005 * span);
  prior.weight = request.weight.value_or(0);
  if (request.weight) return {prior};

  // The weight of a Laplacian prior whose differences are a twentieth of the range.
  double weight = (noise.kind == NoiseKind::gaussian ? variance : noise.gain) / (0.05 * span);
  if (prior.kind == PriorKind::tikhonov) weight *= noise.gain / (0.05 * span);
  WeightTrials trials(std::move(sample), psf, progress.stop);
  double best = HUGE_VAL;
  for (int step = 0; step < 5; ++step) {
    Prior tried = prior;
    tried.weight = weight * std::pow(2.0, 2 - step);
    const double score = trials.tryPrior(tried).crossValidation();
    if (score >= best) break;
    best = score;
    prior = tried;
    progress.report((step + 1) / 5.0);
  }
  return {prior};
}

}  // namespace proxlens
