#include "core/estimate/noise/noise_spectrum.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/array/vector_math.h"
#include "core/base/rounding.h"
#include "core/estimate/noise/block_spectra.h"

namespace proxlens {
namespace {

// These were fitted on the draws of the benchmark `trouble`.
// The weakest noise is taken whose misfit is within this factor of the least.
constexpr double toleratedMisfit = 1.5;
// Beyond this mean Itakura–Saito divergence the plainest blocks hold a pattern, such as print.
constexpr double greatestMisfit = 0.2;
// Under a PSF with a greater Σk², fine texture cannot be told from noise.
constexpr double mostKernelEnergy = 0.3;
constexpr double leastExcess = 1.7;
constexpr double leastWhiteShare = 0.01;
// The scene's power falls with the frequency to a power between these.
constexpr double sceneSlopes[] = {1, 3.5};
constexpr double grains[] = {0, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.15};

// The blurs that are undone lose their contrast between these frequencies, in steps of π/16.
bool inLowBand(int i, int j) {
  return std::hypot(i, j) > 2.1 && std::hypot(i, j) < 6;
}

// Stripes and slopes fill the first row and column.
bool isFitted(int i, int j) {
  return i > 0 && j > 0 && i + j > 2;
}

struct NoiseFit {
  double misfit = 0;
  BlockSpectrum noise{};
  double whiteLevel = 0;
  double smoothing = 0;

  double low() const { return meanOver(noise, &inLowBand); }
};

// The nonnegative sum of the terms that is most likely, by the multiplicative steps of Févotte,
// Bertin and Durrieu (2009). The terms from `firstNoise` on are the noise.
NoiseFit likeliestSum(const BlockSpectrum& power, const std::vector<BlockSpectrum>& terms,
                      std::size_t firstNoise) {
  std::vector<int> fitted;
  for (int k = 0; k < std::ssize(power); ++k) {
    if (isFitted(k / blockSide, k % blockSide) && power[k] > 0) fitted.push_back(k);
  }
  std::vector<double> amounts;
  for (const BlockSpectrum& term : terms) {
    double least = HUGE_VAL;
    for (const int k : fitted) least = std::min(least, power[k] / term[k]);
    amounts.push_back(least);
  }
  const auto sumAt = [&](int k, std::size_t first) {
    double sum = 0;
    for (std::size_t t = first; t < terms.size(); ++t) sum += amounts[t] * terms[t][k];
    return sum;
  };
  for (int step = 0; step < 150; ++step) {
    std::array<double, 4> up{}, down{};
    for (const int k : fitted) {
      const double inverse = 1 / sumAt(k, 0);
      for (std::size_t t = 0; t < terms.size(); ++t) {
        up[t] += terms[t][k] * inverse * (power[k] * inverse);
        down[t] += terms[t][k] * inverse;
      }
    }
    for (std::size_t t = 0; t < terms.size(); ++t) amounts[t] *= up[t] / down[t];
  }
  NoiseFit fit{.whiteLevel = amounts[firstNoise]};
  for (int k = 0; k < std::ssize(power); ++k) fit.noise[k] = sumAt(k, firstNoise);
  for (const int k : fitted) {
    const double ratio = power[k] / sumAt(k, 0);
    fit.misfit += (ratio - std::log(ratio) - 1) / static_cast<double>(fitted.size());
  }
  return fit;
}

NoiseFit fitNoise(const BlockSpectrum& power, const std::vector<BlockSpectrum>& scene) {
  std::vector<NoiseFit> fits;
  for (const double grain : grains) {
    std::vector<BlockSpectrum> terms = scene;
    // Rounding adds white noise to any other.
    terms.push_back(expectedSpectrum([](double) { return 1.0; }));
    if (grain > 0) {
      terms.push_back(
          expectedSpectrum([&](double squared) { return std::exp(-grain * grain * squared); }));
    }
    fits.emplace_back(likeliestSum(power, terms, scene.size())).smoothing = grain;
  }
  const double least = std::ranges::min(fits, {}, &NoiseFit::misfit).misfit;
  return std::ranges::min(fits, {}, [&](const NoiseFit& fit) {
    return fit.misfit <= toleratedMisfit * least ? fit.low() : HUGE_VAL;
  });
}

// The greatest grain whose filter raises no frequency of this noise above the lowest.
double grainOf(const NoiseFit& fit) {
  const auto laplacian = [](int i) { return 2 - 2 * std::cos(std::numbers::pi * i / blockSide); };
  double strength = HUGE_VAL;
  for (int i = 2; i < blockSide; ++i) {
    strength = std::min(strength, (std::sqrt(fit.noise[0] / fit.noise[i * blockSide + i]) - 1) /
                                      (2 * laplacian(i)));
  }
  return std::sqrt(2 * std::max(strength, 0.0));
}

}  // namespace

NoiseSpectrum measureNoiseSpectrum(const Array<double>& data, const Array<double>& psf,
                                   bool lossy) {
  if (dot(psf, psf) > mostKernelEnergy * static_cast<double>(psf.shape().channels)) return {};
  const std::vector<BlockSpectrum> plain = plainSpectra(data);
  if (plain.empty()) return {};
  std::vector<BlockSpectrum> scene;
  for (const double slope : sceneSlopes) {
    scene.push_back(expectedSpectrum(
        [&](double squared) { return std::pow(squared + 0.01, -slope / 2); }, psf));
  }
  const NoiseFit brightness = fitNoise(plain[0], scene);
  if (!(brightness.misfit < greatestMisfit)) return {};
  const auto measured = [&](int i, int j) {
    return lossy ? i + j >= blockSide / 2 && i + j < blockSide : i + j > blockSide + 1;
  };
  const bool colour = plain.size() > 1;
  const double finest = colour
                            ? (meanOver(plain[0], measured) + 2 * meanOver(plain[1], measured)) / 3
                            : meanOver(plain[0], measured);
  const double excess = brightness.low() / finest;
  const double chroma = colour && meanOver(plain[1], measured) > 1e-6 * finest
                            ? std::sqrt(fitNoise(plain[1], scene).low() / brightness.low())
                            : 1;
  if (!(excess * std::max(chroma * chroma, 1.0) > leastExcess) || !std::isfinite(excess)) return {};
  // Compression erases the scene's finest detail with the noise's, so that is not trusted more.
  if (lossy) return {excess, 0, roundedToDigits(std::clamp(chroma, 1.0, 4.0), 2)};
  return {brightness.noise[0] / finest, roundedToDigits(grainOf(brightness), 2),
          roundedToDigits(std::clamp(chroma, 0.7, 4.0), 2), brightness.smoothing,
          std::clamp(brightness.whiteLevel / brightness.noise[0], leastWhiteShare, 1.0)};
}

}  // namespace proxlens
