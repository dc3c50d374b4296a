#include "core/estimate/noise.h"

#include <cmath>
#include <optional>

#include "core/estimate/noise_curve.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"

namespace proxlens {
namespace {

// A further parameter must lower the misfit by this much.
constexpr double significant = 8;
// Noise that varies by less than this factor over the picture is taken as constant.
constexpr double leastVarianceRatio = 1.6;
// No picture is trusted to better than this fraction of its largest value.
constexpr double leastRelativeSigma = 1e-5;

// What the picture says about its noise.
struct Evidence {
  NoiseCurve curve;     // Without the blocks that clipping may have calmed.
  NoiseCurve withDark;  // With those that touch the least value, as photon counts do.
  Range range;
  double step = 0;
  double mean = 0;
  double darkest = 0;  // The level of the darkest part, without most of its noise.
  double sky = 0;      // A level that nearly all of the picture lies above.
  double leastVariance = 0;
  bool restsOnDarkest = false;  // Much of the picture is at that level, as on a camera's bias.
  bool drawn = false;           // Flat tones meet at edges, and there is no noise to measure.
};

// Noise of under a grey level leaves neighbours equal too, but never beside strong fine detail.
bool looksDrawn(const NoiseSample& sample, const Range& range) {
  // The gap between a few tones is no grey level.
  const double step = range.high - range.low > 16 * sample.step ? sample.step : 0;
  const auto lit =
      std::ranges::count_if(sample.tones, [&](double tone) { return tone > range.low; });
  const auto edges = std::ranges::count_if(sample.blocks, [&](const NoiseBlock& block) {
    return block.evenness > 0.4 && block.noise > 2 * step * step;
  });
  return 20 * lit > std::ssize(sample.blocks) && 2 * edges > std::ssize(sample.blocks);
}

// Leaves out the clipped blocks, unless hardly any others remain.
template <class Predicate>
void dropClipped(std::vector<NoiseBlock>& blocks, Predicate clipped) {
  const auto kept = blocks.size() - std::ranges::count_if(blocks, clipped);
  if (kept >= std::max<std::size_t>(blocks.size() / 10, 24)) std::erase_if(blocks, clipped);
}

Evidence gatherEvidence(const Array<double>& data, bool lossy) {
  NoiseSample sample = sampleNoise(data, lossy);
  Evidence evidence{.range = finiteRange(data), .step = sample.step};
  const Range& range = evidence.range;
  std::vector<double> means;
  for (const NoiseBlock& block : sample.blocks) {
    means.push_back(block.mean);
    evidence.mean += block.mean / sample.blocks.size();
  }
  // Constant blocks are not in the sample, but where they are most of the picture they count.
  const bool blank = means.empty() || 2 * std::ranges::count(data, range.low) > data.size();
  evidence.darkest = blank ? range.low : quantile(means, 0);
  evidence.sky = blank ? range.low : quantile(means, 0.05);
  const double largest = range.magnitude();
  evidence.drawn = looksDrawn(sample, range);
  const double rounding = evidence.drawn ? std::min(sample.step, largest / 255) : sample.step;
  evidence.leastVariance =
      std::max(rounding * rounding / 12, std::pow(leastRelativeSigma * largest, 2));

  dropClipped(sample.blocks, [&](const NoiseBlock& block) { return block.highest == range.high; });
  evidence.withDark = noiseCurve(sample.blocks, sample.freedom);
  dropClipped(sample.blocks, [&](const NoiseBlock& block) { return block.lowest == range.low; });
  evidence.curve = noiseCurve(sample.blocks, sample.freedom);
  if (evidence.curve.empty()) {
    const double sigma = robustDeviation(fineDifferences(data));
    evidence.mean = (range.low + range.high) / 2;
    // The fits divide by the variance, of which a black picture has none.
    const double variance = largest > 0 ? std::max(sigma * sigma, evidence.leastVariance) : 1e-60;
    evidence.curve = {{evidence.mean, variance, 1}};
  }
  const double spread = std::sqrt(evidence.curve.front().variance);
  evidence.restsOnDarkest = !blank && evidence.sky - evidence.darkest < 0.6 * spread;
  return evidence;
}

// Raw counts, perhaps scaled: each step between values is one photon, and the variance agrees.
bool countsSinglePhotons(const Evidence& evidence, double offset) {
  const NoiseCurve& curve = evidence.withDark;
  if (evidence.step <= 0 || evidence.range.low < offset || curve.empty()) return false;
  const auto agreeing = std::ranges::count_if(curve, [&](const NoisePoint& point) {
    const double expected = evidence.step * (point.mean - offset);
    return std::abs(point.variance - expected) < (0.1 + 2 * point.error) * expected;
  });
  const NoiseLine photons{evidence.step, -evidence.step * offset};
  return agreeing >= 0.7 * curve.size() &&
         misfit(curve, photons) < misfit(curve, fitConstant(curve)) + significant;
}

// The level that those counts begin at: 0 unless the variance points clearly to a pedestal.
double photonOffset(const Evidence& evidence, double anchor) {
  const NoiseCurve& curve = evidence.withDark;
  const double step = evidence.step;
  const NoiseLine line = fitWithSlope(curve, step);
  if (misfit(curve, {step, -step * anchor}) < misfit(curve, line) + significant) return anchor;
  const double photons = std::round((evidence.range.low + line.intercept / step) / step);
  return std::max(evidence.range.low - step * std::max(photons, 0.0), anchor);
}

bool growsWithBrightness(const NoiseCurve& curve, const NoiseLine& line) {
  return curve.size() >= 3 && line.slope > 0 &&
         line.at(curve.back().mean) > leastVarianceRatio * line.at(curve.front().mean) &&
         1.5 * misfit(curve, line) + significant < misfit(curve, fitConstant(curve));
}

double gaussianSigma(const Array<double>& data, const Evidence& evidence, bool lossy) {
  if (evidence.leastVariance == 0 || (evidence.drawn && !lossy))
    return std::sqrt(evidence.leastVariance);
  const NoiseLine line = fitLine(evidence.curve);
  double variance = fitConstant(evidence.curve).intercept;
  if (lossy) {
    variance += compressionVariance(data, evidence.step);
  } else if (growsWithBrightness(evidence.curve, line)) {
    variance = line.at(evidence.mean);
  }
  return std::sqrt(std::max(variance, evidence.leastVariance));
}

// The line gives the gain and the level where the variance would vanish, offset − read²/gain.
// The data cannot part those two, and the objective does not depend on how they are parted; but the
// result never falls below the offset, so that is 0 where it can be, and else a dark level.
Noise photonNoise(const Evidence& evidence, const NoiseLine& line) {
  const double silent = -line.intercept / line.slope;
  const double least = evidence.range.low;
  Noise noise{.kind = NoiseKind::poisson, .gain = line.slope};
  // Noise that remains on a dark ground is the camera's own.
  const double darkVariance = evidence.curve.front().variance;
  const bool noisyGround = evidence.restsOnDarkest && line.at(evidence.darkest) > darkVariance / 2;
  if (least >= 0) {
    // A plain Poisson model may do: through zero, or through the pedestal that the data rests on.
    const double cost = misfit(evidence.curve, line);
    for (const double offset : {0.0, std::clamp(silent, 0.0, least)}) {
      if (offset > 0 && noisyGround) continue;
      const NoiseLine plain = fitThrough(evidence.curve, offset, 0);
      if (plain.slope > 0 && misfit(evidence.curve, plain) < cost + significant) {
        noise.gain = plain.slope;
        noise.offset = offset;
        return noise;
      }
    }
  }
  noise.kind = NoiseKind::poissonGaussian;
  noise.offset = silent < 0 ? std::min(evidence.darkest, 0.0) : evidence.darkest;
  // A line that reaches zero above the least value is too steep at its dark end.
  const double leastRead = silent > least ? darkVariance / 2 : evidence.leastVariance;
  noise.read = std::sqrt(std::max(line.at(noise.offset), leastRead));
  return noise;
}

Noise automaticNoise(const Array<double>& data, const Evidence& evidence, bool lossy) {
  // Compression, and the tone curve that comes with it, leave no trace of photon statistics.
  if (!lossy) {
    const NoiseLine line = fitLine(evidence.curve);
    const bool grows = growsWithBrightness(evidence.curve, line);
    const bool stepped = grows && evidence.step > 0 && !evidence.withDark.empty();
    for (const double offset : {0.0, stepped ? photonOffset(evidence, 0) : 0, evidence.range.low}) {
      if (countsSinglePhotons(evidence, offset)) {
        return {.kind = NoiseKind::poisson,
                .gain = evidence.step,
                .offset = photonOffset(evidence, offset)};
      }
    }
    const bool aboveRounding = line.at(evidence.mean) > 6 * evidence.leastVariance;
    if (aboveRounding && !evidence.drawn && grows) {
      return photonNoise(evidence, line);
    }
  }
  return {.kind = NoiseKind::gaussian, .sigma = gaussianSigma(data, evidence, lossy)};
}

// What a named photon model fixes.
struct Given {
  std::optional<double> gain;
  std::optional<double> offset;
  std::optional<double> read;
};

NoiseLine photonLine(const Evidence& evidence, const Given& given) {
  const NoiseCurve& curve = evidence.curve;
  if (given.gain) return fitWithSlope(curve, *given.gain);
  const double offset = given.offset.value_or(std::min(evidence.range.low, 0.0));
  const double read = given.read.value_or(0);
  if (read == 0 && countsSinglePhotons(evidence, offset)) {
    return {evidence.step, -evidence.step * offset};
  }
  if (!given.offset || !given.read) {
    if (const NoiseLine line = fitLine(curve); growsWithBrightness(curve, line)) return line;
  }
  // The picture shows no slope of its own, so the variance is anchored at the offset.
  const NoiseLine line = fitThrough(curve, offset, read * read);
  const double span =
      std::max(evidence.range.high - offset, evidence.range.high - evidence.range.low);
  const double least = span > 0 ? evidence.leastVariance / span : 1;
  return line.slope > least ? line : NoiseLine{least, read * read - least * offset};
}

Noise namedPhotonNoise(const Evidence& evidence, NoiseKind kind, const Given& given) {
  const NoiseLine line = photonLine(evidence, given);
  Noise noise{.kind = kind, .gain = line.slope};
  if (given.offset) {
    noise.offset = *given.offset;
  } else if (given.read) {
    const double offset = (*given.read * *given.read - line.intercept) / line.slope;
    noise.offset = std::min(offset, *given.read > 0 ? evidence.darkest : evidence.range.low);
  } else {
    noise.offset = photonNoise(evidence, line).offset;
  }
  noise.read = given.read.value_or(std::sqrt(std::max(line.at(noise.offset), 0.0)));
  return noise;
}

// A sum of Cauchy values has the sum of their scales, which is also its median magnitude.
double cauchyScale(const Array<double>& data) {
  std::vector<double> differences = fineDifferences(data);
  for (double& difference : differences) difference = std::abs(difference);
  const Range range = finiteRange(data);
  const double scale = median(differences) / 2;
  return scale > 0 ? scale : leastRelativeSigma * range.magnitude();
}

}  // namespace

Noise estimateNoise(const Array<double>& data, const Choice& choice, bool lossy) {
  const auto given = [&](std::string_view key) -> std::optional<double> {
    return choice.has(key) ? choice.number(key) : 0.0;
  };
  // Measured only where something is left on auto.
  std::optional<Evidence> gathered;
  const auto evidence = [&]() -> const Evidence& {
    if (!gathered) gathered = gatherEvidence(data, lossy);
    return *gathered;
  };

  Noise noise;
  if (choice.name() == "auto") {
    noise = automaticNoise(data, evidence(), lossy);
  } else if (choice.name() == "gaussian") {
    noise.sigma = given("sigma") ? *given("sigma") : gaussianSigma(data, evidence(), lossy);
  } else if (choice.name() == "cauchy") {
    noise.kind = NoiseKind::cauchy;
    noise.gamma = given("gamma") ? *given("gamma") : cauchyScale(data);
  } else {
    const NoiseKind kind =
        choice.name() == "poisson" ? NoiseKind::poisson : NoiseKind::poissonGaussian;
    const Given fixed{given("gain"), given("offset"), given("read")};
    noise =
        fixed.gain && fixed.offset && fixed.read
            ? Noise{.kind = kind, .gain = *fixed.gain, .offset = *fixed.offset, .read = *fixed.read}
            : namedPhotonNoise(evidence(), kind, fixed);
  }
  noise.background =
      given("background") ? *given("background") : std::max(evidence().sky - noise.offset, 0.0);
  return noise;
}

}  // namespace proxlens
