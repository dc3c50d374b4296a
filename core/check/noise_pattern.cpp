#include "core/check/noise_pattern.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/estimate/noise/block_spectra.h"
#include "core/estimate/sampling.h"
#include "core/model/noises/noise_kind.h"

namespace proxlens {
namespace {

// These are set by judgement.
constexpr std::size_t sampledBlocks = 400;
constexpr std::size_t fewestBlocks = 24;
constexpr double scatterOfPower = 1.5;
// Power in the data beyond this many variances is the scene's own, as on a chart that fills the
// frame.
constexpr double strongestNoise = 300;

BlockSpectrum pixelsOf(const Array<float>& picture, const Region& place) {
  BlockSpectrum pixels{};
  for (Index y = 0; y < blockSide; ++y)
    std::copy_n(picture.row(place.y + y, place.z) + place.x, blockSide, &pixels[y * blockSide]);
  return pixels;
}

// The third of a sample of blocks that has the least of the coarsest detail.
std::vector<Region> plainestBlocks(const Comparison& pictures) {
  const Shape& shape = pictures.data.shape();
  if (std::min(shape.width, shape.height) < blockSide) return {};
  const std::vector<Region> all =
      windowsOver(shape, {blockSide, blockSide}, shape.voxels() < 100000 ? 2 : 1);
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t i = 0; i < all.size(); i += (all.size() / sampledBlocks) | 1) {
    if (std::ranges::any_of(pixelsOf(pictures.result, all[i]),
                            [](double value) { return std::isnan(value); }))
      continue;
    double coarse = 0;
    const BlockSpectrum data = cosineTransform(pixelsOf(pictures.data, all[i]));
    for (int k = 1; k < 9; ++k) coarse += std::pow(data[k / 3 * blockSide + k % 3], 2);
    if (coarse > 0) ranked.emplace_back(coarse, i);
  }
  if (ranked.size() < fewestBlocks) return {};
  std::ranges::sort(ranked);
  std::vector<Region> plainest;
  for (const auto& [coarse, i] : std::span(ranked).first(ranked.size() / 3))
    plainest.push_back(all[i]);
  return plainest;
}

}  // namespace

double patternInPlainParts(const Comparison& pictures) {
  const std::vector<Region> blocks = plainestBlocks(pictures);
  if (blocks.empty()) return 0;
  BlockSpectrum before{}, after{}, change{};
  const VarianceCurve variance = varianceOf(pictures.noise);
  double noise = 0;
  for (const Region& block : blocks) {
    const BlockSpectrum data = cosineTransform(pixelsOf(pictures.data, block));
    const BlockSpectrum result = cosineTransform(pixelsOf(pictures.result, block));
    noise += variance(data[0] / blockSide + pictures.noise.background);
    for (std::size_t k = 0; k < data.size(); ++k) {
      before[k] += data[k] * data[k];
      after[k] += result[k] * result[k];
      change[k] += std::pow(result[k] - data[k], 2);
    }
  }
  const auto ringOf = [](int i, int j) { return std::lround(std::hypot(i, j)); };
  double pattern = 0, lowest = HUGE_VAL;
  for (int ring = 1; ring <= ringOf(blockSide - 1, blockSide - 1); ++ring) {
    for (int k = 0; k < std::ssize(after); ++k) {
      if (ringOf(k / blockSide, k % blockSide) == ring && before[k] < strongestNoise * noise)
        pattern +=
            std::clamp(after[k] - std::max(scatterOfPower * lowest, before[k]), 0.0, change[k]);
    }
    lowest = std::min(lowest, meanOver(after, [&](int i, int j) { return ringOf(i, j) == ring; }));
  }
  return pattern / static_cast<double>(blocks.size() * after.size());
}

}  // namespace proxlens
