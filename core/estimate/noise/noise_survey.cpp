#include "core/estimate/noise/noise_survey.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

// Noise that varies by less than this factor over the picture is taken as constant.
constexpr double leastVarianceRatio = 1.6;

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

}  // namespace

NoiseSurvey surveyNoise(const Array<double>& data, bool lossy) {
  NoiseSample sample = sampleNoise(data, lossy);
  NoiseSurvey survey{.range = finiteRange(data), .step = sample.step};
  const Range& range = survey.range;
  std::vector<double> means;
  for (const NoiseBlock& block : sample.blocks) {
    means.push_back(block.mean);
    survey.mean += block.mean / sample.blocks.size();
  }
  // Constant blocks are not in the sample, but where they are most of the picture they count.
  const bool blank = means.empty() || 2 * std::ranges::count(data, range.low) > data.size();
  survey.darkest = blank ? range.low : quantile(means, 0);
  survey.sky = blank ? range.low : quantile(means, 0.05);
  const double largest = range.magnitude();
  survey.drawn = looksDrawn(sample, range);
  const double rounding = survey.drawn ? std::min(sample.step, largest / 255) : sample.step;
  survey.leastVariance =
      std::max(rounding * rounding / 12, std::pow(leastRelativeSigma * largest, 2));

  dropClipped(sample.blocks, [&](const NoiseBlock& block) { return block.highest == range.high; });
  survey.withDark = noiseCurve(sample.blocks, sample.freedom);
  dropClipped(sample.blocks, [&](const NoiseBlock& block) { return block.lowest == range.low; });
  survey.curve = noiseCurve(sample.blocks, sample.freedom);
  if (survey.curve.empty()) {
    const double sigma = robustDeviation(fineDifferences(data));
    survey.mean = (range.low + range.high) / 2;
    // The fits divide by the variance, of which a black picture has none.
    const double variance = largest > 0 ? std::max(sigma * sigma, survey.leastVariance) : 1e-60;
    survey.curve = {{survey.mean, variance, 1}};
  }
  const double spread = std::sqrt(survey.curve.front().variance);
  survey.restsOnDarkest = !blank && survey.sky - survey.darkest < 0.6 * spread;
  return survey;
}

bool growsWithBrightness(const NoiseCurve& curve, const NoiseLine& line) {
  return curve.size() >= 3 && line.slope > 0 &&
         line.at(curve.back().mean) > leastVarianceRatio * line.at(curve.front().mean) &&
         1.5 * misfit(curve, line) + significantMisfit < misfit(curve, fitConstant(curve));
}

}  // namespace proxlens
