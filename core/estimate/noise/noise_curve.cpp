#include "core/estimate/noise/noise_curve.h"

#include <cmath>
#include <span>

#include "core/base/function_ref.h"
#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

// These are set by judgement, and not fitted.
constexpr std::size_t leastGroup = 24;
constexpr double groups = 20;
// Whole-number data has ties, which round-off would part differently at another scale.
constexpr double tie = 1e-5;
// Where a point's pull on a line begins to fade, in standard errors.
constexpr double outlier = 2.5;

NoisePoint measureGroup(std::span<const NoiseBlock> group, double freedom) {
  std::vector<double> textures;
  for (const NoiseBlock& block : group) textures.push_back(block.texture);
  const double plainest = quantile(textures, std::max(0.15, std::min(1.0, 8.0 / group.size())));
  std::vector<double> noises;
  for (const NoiseBlock& block : group) {
    if (block.texture <= plainest * (1 + tie)) noises.push_back(block.noise);
  }
  const double rough = median(noises);

  // Every block whose texture could be noise alone counts too; one with a hot pixel does not.
  NoisePoint point;
  double texture = 0;
  double count = 0;
  for (const NoiseBlock& block : group) {
    if (block.texture > std::max(plainest, 2 * rough) * (1 + tie)) continue;
    if (block.noise > 5 * rough * (1 + tie)) continue;
    point.mean += block.mean;
    point.variance += block.noise;
    texture += block.texture;
    ++count;
  }
  if (point.variance <= 0) return {};
  // Where even the plainest blocks have texture, some of it passes for noise.
  const double leak = 0.04 * std::log(std::max(texture / point.variance, 1.0));
  return {point.mean / count, point.variance / count,
          std::sqrt(2 / (freedom * count) + 0.03 * 0.03 + leak * leak)};
}

double standardised(const NoisePoint& point, const NoiseLine& line) {
  return std::log(point.variance / std::max(line.at(point.mean), 1e-3 * point.variance)) /
         point.error;
}

// Weighted means of the points, and sums about them.
struct Moments {
  double weight = 0;
  double mean = 0;
  double variance = 0;
  double spread = 0;      // Σ w (m − mean)².
  double covariance = 0;  // Σ w (m − mean)(v − variance).
};

Moments momentsAbout(const NoiseCurve& curve, const NoiseLine& line) {
  Moments sums;
  for (const NoisePoint& point : curve) {
    const double level = std::max(line.at(point.mean), 0.5 * point.variance) * point.error;
    const double weight =
        1 / (level * level * (1 + std::pow(standardised(point, line) / outlier, 2)));
    const double fromMean = point.mean - sums.mean;
    sums.weight += weight;
    sums.mean += fromMean * (weight / sums.weight);
    sums.variance += (point.variance - sums.variance) * (weight / sums.weight);
    sums.spread += weight * fromMean * (point.mean - sums.mean);
    sums.covariance += weight * fromMean * (point.variance - sums.variance);
  }
  return sums;
}

// Reweighted least squares, from the best of the lines that single points or pairs suggest.
NoiseLine robustFit(const NoiseCurve& curve, FunctionRef<NoiseLine(const Moments&)> solve) {
  NoiseLine best;
  double least = HUGE_VAL;
  for (std::size_t first = 0; first < curve.size(); ++first) {
    for (std::size_t second = first; second < curve.size(); ++second) {
      const NoisePoint& a = curve[first];
      const NoisePoint& b = curve[second];
      const double run = b.mean - a.mean;
      const NoiseLine line = solve({2, (a.mean + b.mean) / 2, (a.variance + b.variance) / 2,
                                    run * run / 2, run * (b.variance - a.variance) / 2});
      if (const double cost = misfit(curve, line); cost < least) {
        least = cost;
        best = line;
      }
    }
  }
  for (int round = 0; round < 20; ++round) best = solve(momentsAbout(curve, best));
  return best;
}

NoiseLine lineThrough(double mean, double variance, double slope) {
  return {slope, variance - slope * mean};
}

}  // namespace

NoiseCurve noiseCurve(std::vector<NoiseBlock> blocks, double freedom) {
  NoiseCurve curve;
  if (blocks.empty()) return curve;
  std::ranges::sort(blocks, {}, &NoiseBlock::mean);
  const double range = blocks.back().mean - blocks.front().mean;
  // A group ends on its count or its width, so that the few bright blocks of a sky have their say.
  std::size_t first = 0;
  for (std::size_t end = 1; end <= blocks.size(); ++end) {
    const std::size_t count = end - first;
    if (end < blocks.size()) {
      const double width = blocks[end].mean - blocks[first].mean;
      const bool full = count >= blocks.size() / groups || width > (1 + tie) * range / groups ||
                        count >= (blocks.size() - first + 1) / 2;
      const bool tied = blocks[end].mean - blocks[end - 1].mean <= 0.01 * tie * range;
      if (!full || tied || std::min(count, blocks.size() - end) < leastGroup) continue;
    }
    const NoisePoint point = measureGroup(std::span(blocks).subspan(first, count), freedom);
    if (point.variance > 0) curve.push_back(point);
    first = end;
  }
  return curve;
}

double misfit(const NoiseCurve& curve, const NoiseLine& line) {
  double sum = 0;
  for (const NoisePoint& point : curve) {
    sum += outlier * outlier * std::log1p(std::pow(standardised(point, line) / outlier, 2));
  }
  return sum;
}

NoiseLine fitConstant(const NoiseCurve& curve) {
  return fitWithSlope(curve, 0);
}

NoiseLine fitLine(const NoiseCurve& curve) {
  return robustFit(curve, [](const Moments& sums) {
    return lineThrough(sums.mean, sums.variance,
                       sums.spread > 0 ? sums.covariance / sums.spread : 0);
  });
}

NoiseLine fitThrough(const NoiseCurve& curve, double mean, double variance) {
  return robustFit(curve, [&](const Moments& sums) {
    const double run = sums.mean - mean;
    const double spread = sums.spread + sums.weight * run * run;
    const double covariance = sums.covariance + sums.weight * run * (sums.variance - variance);
    return lineThrough(mean, variance, spread > 0 ? covariance / spread : 0);
  });
}

NoiseLine fitWithSlope(const NoiseCurve& curve, double slope) {
  return robustFit(
      curve, [&](const Moments& sums) { return lineThrough(sums.mean, sums.variance, slope); });
}

}  // namespace proxlens
