#include "core/estimate/psf/spectrum.h"

#include <Eigen/Cholesky>
#include <cmath>
#include <numbers>

#include "core/base/random.h"
#include "core/estimate/psf/spectrum_terms.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"
#include "core/operators/fourier.h"

namespace proxlens {
namespace {

constexpr Index widestTile = 512;

using Terms = Eigen::Matrix<double, allTerms, 1>;

// Tapers a tile to zero at its edges, which would otherwise spread power over all frequencies.
void taperedTile(const Array<double>& plane, const Region& region, Array<double>& tile) {
  const auto hann = [](Index count) {
    std::vector<double> window(count);
    for (Index i = 0; i < count; ++i)
      window[i] = std::pow(std::sin(std::numbers::pi * (i + 0.5) / count), 2);
    return window;
  };
  const std::vector<double> across = hann(region.width);
  const std::vector<double> down = hann(region.height);
  const Array<double> part = crop(plane, region);
  double mean = 0;
  double weight = 0;
  for (Index i = 0; i < part.size(); ++i) {
    if (std::isnan(part[i])) continue;
    const double window = across[i % region.width] * down[i / region.width];
    weight += window;
    mean += (part[i] - mean) * window / weight;
  }
  for (Index y = 0; y < region.height; ++y) {
    for (Index x = 0; x < region.width; ++x) {
      tile(x, y) = std::isnan(part(x, y)) ? 0 : (part(x, y) - mean) * across[x] * down[y];
    }
  }
}

// Welch's average over tiles that overlap by half or more.
Array<double> logPowerOf(const Array<double>& plane, Index side) {
  const Shape& shape = plane.shape();
  Array<double> tile(Shape{side, side});
  const RealFourier<double> fourier(tile.shape());
  ComplexArray<double> spectrum(fourier.spectrumShape());
  Array<double> power(spectrum.shape());
  const Shape size{std::min(side, shape.width), std::min(side, shape.height)};
  for (const Region& window : windowsOver(shape, size, 3)) {
    taperedTile(plane, window, tile);
    fourier.forward(tile, spectrum);
    for (Index i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
  }
  const double largest = finiteRange(power).high;
  for (double& value : power) value = std::log((largest > 0 ? value / largest : 0) + 1e-16);
  return power;
}

Index tileSide(const Shape& shape) {
  const Index side = std::min(shape.width, shape.height);
  // A small picture gets several smaller tiles, since one taper would suppress its borders.
  return fastLength(std::min(widestTile, side <= 128 ? side : std::max<Index>(128, 3 * side / 4)));
}

}  // namespace

PowerSpectrum::PowerSpectrum(const Array<double>& plane, Index wantedSamples)
    : side_(tileSide(plane.shape())), logPower_(logPowerOf(plane, side_)) {
  // Each ring gets about as many samples, so the low frequencies, where the signal is, weigh most.
  Random random(1);
  std::vector<double> outermost;
  std::vector<std::array<double, allTerms + 1>> samples;
  for (Index row = 0; row < side_; ++row) {
    for (Index column = 0; column < logPower_.shape().width; ++column) {
      const Frequency frequency{1.0 * column / side_,
                                (2 * row > side_ ? row - side_ : row) / (1.0 * side_)};
      const double radius = std::sqrt(frequency.x * frequency.x + frequency.y * frequency.y);
      const double share = wantedSamples / (2 * side_ * side_ * radius);
      if (radius * side_ < 2.5 || random.uniform() > share) continue;
      const double octave = std::log(radius / 0.05);
      const double angle = std::atan2(frequency.y, frequency.x);
      frequencies_.push_back(frequency);
      samples.push_back({1, octave, octave * octave, std::cos(2 * angle), std::sin(2 * angle),
                         std::cos(4 * angle), std::sin(4 * angle), 1, radius - 0.5,
                         octave - std::log(10), logPower_(column, row)});
      if (radius > 0.4) outermost.push_back(logPower_(column, row));
    }
  }
  noiseLevel_ = median(outermost);
  samples_ = Array<float>(Shape{std::ssize(samples), allTerms + 1});
  for (Index i = 0; i < samples_.size(); ++i)
    samples_[i] = static_cast<float>(samples[i % samples.size()][i / samples.size()]);
}

double PowerSpectrum::misfit(FunctionRef<double(Frequency)> gain) const {
  // A Gaussian prior on the terms: their usual values in photographs, and the weight of each.
  Terms usual = Terms::Zero();
  usual[1] = -2.5;
  usual[sceneTerms] = noiseLevel_;
  Terms stiffness;
  stiffness << 1e-9, 0.02, 0.5, 0.02, 0.02, 0.005, 0.02, 1e-4, 0.001, 0.005;

  std::vector<float> gains;
  std::vector<double> levels;
  for (Index i = 0; i < std::ssize(frequencies_); ++i) {
    const auto [x, y] = frequencies_[i];
    const double power = gain({x, y});
    gains.push_back(static_cast<float>(power));
    if ((x * x + y * y) * side_ * side_ > 12 * 12) continue;
    levels.push_back(samples_(i, allTerms) - std::log(power) - usual[1] * samples_(i, 1));
  }
  Terms terms = usual;
  terms[0] = median(levels);

  // Gauss–Newton under the loss √(1 + r²), which is robust to the spikes of a regular pattern.
  double least = HUGE_VAL;
  Terms step = Terms::Zero();
  for (int round = 0; round < 14; ++round) {
    Eigen::Matrix<double, allTerms, allTerms> normal = stiffness.asDiagonal();
    Terms descent = stiffness.cwiseProduct(usual - terms);
    double cost = descent.dot(usual - terms) / 2;
    const SpectralLoss loss = spectralLoss(samples_, gains.data(), terms.data());
    const auto count = static_cast<double>(std::max<std::size_t>(gains.size(), 1));
    cost += loss.cost / count;
    for (int j = 0; j < allTerms; ++j) {
      descent[j] += loss.descent[j] / count;
      for (int k = 0; k <= j; ++k) normal(j, k) += loss.normal[j][k] / count;
    }
    if (std::abs(cost - least) < 1e-4) return std::min(cost, least);
    if (cost < least) {
      least = cost;
      // The sums are in single precision, whose round-off this outweighs.
      normal.diagonal() *= 1 + 1e-5;
      step = normal.llt().solve(descent);
      step *= std::min(1.2, 3 / step.cwiseAbs().maxCoeff());
      terms += step;
    } else {
      step /= 2;
      terms -= step;
    }
  }
  return least;
}

Array<double> PowerSpectrum::cepstrum() const {
  Array<double> lags(Shape{side_, side_});
  ComplexArray<double> spectrum(logPower_.shape());
  std::ranges::copy(logPower_, spectrum.begin());
  RealFourier<double>(lags.shape()).inverse(spectrum, lags);
  return lags;
}

}  // namespace proxlens
