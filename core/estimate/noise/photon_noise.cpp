#include "core/estimate/noise/photon_noise.h"

#include <algorithm>
#include <cmath>

namespace proxlens {
namespace {

NoiseLine photonLine(const NoiseSurvey& survey, const GivenPhotonNoise& given) {
  const NoiseCurve& curve = survey.curve;
  if (given.gain) return fitWithSlope(curve, *given.gain);
  const double offset = given.offset.value_or(std::min(survey.range.low, 0.0));
  const double read = given.read.value_or(0);
  if (read == 0 && countsSinglePhotons(survey, offset)) {
    return {survey.step, -survey.step * offset};
  }
  if (!given.offset || !given.read) {
    if (const NoiseLine line = fitLine(curve); growsWithBrightness(curve, line)) return line;
  }
  // The picture shows no slope of its own, so the variance is anchored at the offset.
  const NoiseLine line = fitThrough(curve, offset, read * read);
  const double span = std::max(survey.range.high - offset, survey.range.high - survey.range.low);
  const double least = span > 0 ? survey.leastVariance / span : 1;
  return line.slope > least ? line : NoiseLine{least, read * read - least * offset};
}

}  // namespace

bool countsSinglePhotons(const NoiseSurvey& survey, double offset) {
  const NoiseCurve& curve = survey.withDark;
  if (survey.step <= 0 || survey.range.low < offset || curve.empty()) return false;
  const auto agreeing = std::ranges::count_if(curve, [&](const NoisePoint& point) {
    const double expected = survey.step * (point.mean - offset);
    return std::abs(point.variance - expected) < (0.1 + 2 * point.error) * expected;
  });
  const NoiseLine photons{survey.step, -survey.step * offset};
  return agreeing >= 0.7 * curve.size() &&
         misfit(curve, photons) < misfit(curve, fitConstant(curve)) + significantMisfit;
}

double photonOffset(const NoiseSurvey& survey, double anchor) {
  const NoiseCurve& curve = survey.withDark;
  const double step = survey.step;
  const NoiseLine line = fitWithSlope(curve, step);
  if (misfit(curve, {step, -step * anchor}) < misfit(curve, line) + significantMisfit)
    return anchor;
  const double photons = std::round((survey.range.low + line.intercept / step) / step);
  return std::max(survey.range.low - step * std::max(photons, 0.0), anchor);
}

// The line gives the gain and the level where the variance would vanish, offset − read²/gain.
// The data cannot part those two, and the objective does not depend on how they are parted; but the
// result never falls below the offset, so that is 0 where it can be, and else a dark level.
Noise photonNoise(const NoiseSurvey& survey, const NoiseLine& line) {
  const double noiseless = -line.intercept / line.slope;
  const double least = survey.range.low;
  Noise noise{.kind = noiseNamed("poisson"), .gain = line.slope};
  // Noise that remains on a dark ground is the camera's own.
  const double darkVariance = survey.curve.front().variance;
  const bool noisyGround = survey.restsOnDarkest && line.at(survey.darkest) > darkVariance / 2;
  if (least >= 0) {
    // A plain Poisson model may do: through zero, or through the pedestal that the data rests on.
    const double cost = misfit(survey.curve, line);
    for (const double offset : {0.0, std::clamp(noiseless, 0.0, least)}) {
      if (offset > 0 && noisyGround) continue;
      const NoiseLine plain = fitThrough(survey.curve, offset, 0);
      if (plain.slope > 0 && misfit(survey.curve, plain) < cost + significantMisfit) {
        noise.gain = plain.slope;
        noise.offset = offset;
        return noise;
      }
    }
  }
  noise.kind = noiseNamed("poisson-gaussian");
  noise.offset = noiseless < 0 ? std::min(survey.darkest, 0.0) : survey.darkest;
  // A line that reaches zero above the least value is too steep at its dark end.
  const double leastRead = noiseless > least ? darkVariance / 2 : survey.leastVariance;
  noise.read = std::sqrt(std::max(line.at(noise.offset), leastRead));
  return noise;
}

Noise namedPhotonNoise(const NoiseSurvey& survey, const GivenPhotonNoise& given) {
  const NoiseLine line = photonLine(survey, given);
  Noise noise{.gain = line.slope};
  if (given.offset) {
    noise.offset = *given.offset;
  } else if (given.read) {
    const double offset = (*given.read * *given.read - line.intercept) / line.slope;
    noise.offset = std::min(offset, *given.read > 0 ? survey.darkest : survey.range.low);
  } else {
    noise.offset = photonNoise(survey, line).offset;
  }
  noise.read = given.read.value_or(std::sqrt(std::max(line.at(noise.offset), 0.0)));
  return noise;
}

}  // namespace proxlens
