#include "core/estimate/weight/weight_trials.h"

#include <numbers>
#include <numeric>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/base/random.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"
#include "core/model/deblurring.h"
#include "core/model/noises/noise_kind.h"
#include "core/operators/blur.h"
#include "core/operators/fourier.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"

namespace proxlens {
namespace {

// Two numerical limits. The twin's extra noise, in standard deviations, must stand above the error
// that the solves leave.
constexpr double probeSize = 0.3;
// Beyond this many unknowns, as under a microscope's PSF, a trial gets fewer iterations.
constexpr Index costlyTrial = 800000;
// These two are set by judgement.
constexpr double misfitDeviations = 8;
constexpr double greatestMisfitShare = 0.2;

// The mean of each pixel's 5×5 neighbourhood: a level that its own noise hardly moves.
Array<double> localMeans(Array<double> data) {
  Array<double> known(data.shape());
  for (Index i = 0; i < data.size(); ++i) {
    known[i] = std::isfinite(data[i]) ? 1 : 0;
    if (known[i] == 0) data[i] = 0;
  }
  const auto box = makeBlur<double>(data.shape(), Array<double>(Shape{5, 5}, 1), Boundary::zero);
  Array<double> sums(data.shape());
  box->apply(data, sums);
  box->apply(known, data);
  for (Index i = 0; i < data.size(); ++i) sums[i] /= std::max(data[i], 1.0);
  return sums;
}

// Sums over frequencies, under one weighting of them.
struct Band {
  double residual = 0;  // |r|²
  double probe = 0;     // |e|², where e is the twin's extra noise.
  double rejected = 0;  // ⟨e, the part of e that the twin's result did not follow⟩

  void add(double weight, std::complex<double> r, std::complex<double> e,
           std::complex<double> left) {
    residual += weight * std::norm(r);
    probe += weight * std::norm(e);
    rejected += weight * std::real(e * std::conj(left));
  }
  // 1 − freedom.
  double residualFreedom() const { return std::clamp(rejected / probe, 1e-3, 1.0); }
  double variance() const { return probeSize * probeSize * residual / probe / residualFreedom(); }
};

// The squared response of the filter [1 2 1]/4.
double lowPass(Index frequency, Index length) {
  return std::pow(std::cos(std::numbers::pi * static_cast<double>(frequency) / length), 4);
}

double squaredFrequency(Index frequency, Index length) {
  return std::pow(
      2 * std::numbers::pi * static_cast<double>(std::min(frequency, length - frequency)) / length,
      2);
}

// From the median second difference of the sums over three squares of 2 × 2. White noise gives 1.
double usualVarianceOf(const Array<double>& whitened) {
  const Index width = whitened.shape().width;
  std::vector<double> differences;
  for (Index i = 0; i + width + 5 < whitened.size(); i += sparseStride(whitened.size())) {
    const double* a = whitened.data() + i;
    const auto square = [&](Index x) { return a[x] + a[x + 1] + a[x + width] + a[x + width + 1]; };
    if (a[2] != 0) differences.push_back((square(0) - 2 * square(2) + square(4)) / std::sqrt(24));
  }
  return std::pow(robustDeviation(std::move(differences)), 2);
}

}  // namespace

WeightTrials::WeightTrials(PriorSample sample, Blur blur, const Tuning& tuning,
                           std::stop_token stop, const NoiseSpectrum& spectrum)
    : sample_(std::move(sample)),
      blur_(std::move(blur)),
      leastTransfer_(tuning.leastTransfer),
      stop_(std::move(stop)),
      spectrum_(spectrum),
      twin_(sample_.data),
      precision_(localMeans(sample_.data)) {
  const Noise& noise = sample_.model.noise;
  // Below about one photon the variance of the local mean says little.
  const double least = noise.countsPhotons() ? noise.gain * noise.gain / 2 : 0;
  const VarianceCurve variance = varianceOf(noise);
  Random random(1);
  for (Index i = 0; i < twin_.size(); ++i) {
    const double sign = random.uniform() < 0.5 ? -1 : 1;
    const bool usable = twin_[i] < sample_.model.saturation;
    precision_[i] = usable ? 1 / std::max(variance(precision_[i]), least) : 0;
    if (usable) twin_[i] += sign * probeSize * std::sqrt(variance(twin_[i]));
  }
}

WeightTrial WeightTrials::tryPrior(const Prior& prior) {
  std::array<Array<double>, 2> predictions;
  const bool first = unknowns_[0].empty();
  const WeightTrial trial = solve(prior, predictions);
  if (!first || sample_.model.noise.offers(Capability::heavyTails) || !dropMisfits(predictions[0]))
    return trial;
  unknowns_ = {};
  return solve(prior, predictions);
}

// A flaw that inspection has missed, such as a caption or a patch of hot pixels, leaves a residual
// that is both large and sharp. It would pass for noise, and raise the weight of the whole picture.
bool WeightTrials::dropMisfits(const Array<double>& prediction) {
  Array<double>& data = sample_.data;
  const Index width = data.shape().width, height = data.shape().height;
  const auto residual = [&](Index i) { return precision_[i] > 0 ? prediction[i] - data[i] : NAN; };
  Array<double> sharp(data.shape(), NAN);
  for (Index i = 0; i < data.size(); ++i) {
    const Index x = i % width, y = i / width % height;
    if (x == 0 || y == 0 || x == width - 1 || y == height - 1) continue;
    const double around =
        residual(i - 1) + residual(i + 1) + residual(i - width) + residual(i + width);
    sharp[i] = (residual(i) - around / 4) * std::sqrt(precision_[i]);
  }
  const double limit =
      misfitDeviations *
      std::max(robustDeviation(finiteValues(sharp, sparseStride(sharp.size()))), 1.0);
  std::vector<bool> dropped(data.size());
  for (Index i = 0; i < data.size(); ++i) {
    if (!(std::abs(sharp[i]) > limit)) continue;
    const Index x = i % width, y = i / width % height;
    for (Index row = std::max<Index>(y - 2, 0); row < std::min(y + 3, height); ++row) {
      for (Index column = std::max<Index>(x - 2, 0); column < std::min(x + 3, width); ++column)
        dropped[i + (row - y) * width + column - x] = true;
    }
  }
  const Index count = std::ranges::count(dropped, true);
  if (count == 0 || count > greatestMisfitShare * static_cast<double>(data.size())) return false;
  foundMisfits_ = true;
  // Σh² over the peak is 1 for a flat kernel, and 1/2 for a Gaussian. Under a flat one a misfit
  // rings across the whole picture, unless the weight does rise.
  const Array<double>& kernels = blur_.kernels();
  if (dot(kernels, kernels) >
      0.6 * finiteRange(kernels).high * static_cast<double>(kernels.shape().channels))
    return false;
  for (Index i = 0; i < data.size(); ++i) {
    if (!dropped[i]) continue;
    data[i] = twin_[i] = NAN;
    precision_[i] = 0;
  }
  return true;
}

WeightTrial WeightTrials::solve(const Prior& prior, std::array<Array<double>, 2>& predictions) {
  Model model = sample_.model;
  model.prior = prior;
  const Method method = toMethod(automaticMethod(model).value);
  double penalty = 0;
  parallelFor(2, [&](Index which, int) {
    runOnOneThread([&] {
      const Array<double>& data = which == 0 ? sample_.data : twin_;
      Deblurring<float> deblurring(data, blur_, model);
      Array<float>& unknown = unknowns_[which];
      if (unknown.empty()) unknown = deblurring.unknownFrom(data);
      const auto solver = makeSolver(deblurring.problem(), method, unknown);
      const int iterations = unknown.shape().voxels() > costlyTrial ? 40 : 100;
      const Record last =
          drive(*solver, {.iterations = iterations, .tolerance = 5e-5}, {}, stop_).last;
      unknown = solver->current().x;
      predictions[which] = deblurring.predictionFrom(solver->current());
      if (which == 0) penalty = (last.objective - last.fit) / static_cast<double>(unknown.size());
    });
  });
  WeightTrial trial = measure(predictions);
  const bool quadratic = model.noise.kind->scaling == NoiseKind::Scaling::quadratic;
  trial.penalty = penalty / (quadratic ? varianceOf(model.noise)(0) : 1);
  return trial;
}

WeightTrial WeightTrials::measure(const std::array<Array<double>, 2>& predictions) const {
  const Shape& shape = twin_.shape();
  const RealFourier<double> fourier(shape);
  Array<double> whitened(shape);
  const auto spectrumOf = [&](const Array<double>& first, const Array<double>& second) {
    for (Index i = 0; i < whitened.size(); ++i) {
      whitened[i] = precision_[i] > 0 ? std::sqrt(precision_[i]) * (first[i] - second[i]) : 0;
    }
    ComplexArray<double> spectrum(fourier.spectrumShape());
    fourier.forward(whitened, spectrum);
    return spectrum;
  };
  const ComplexArray<double> residual = spectrumOf(predictions[0], sample_.data);
  const double usualVariance = usualVarianceOf(whitened);
  const ComplexArray<double> probe = spectrumOf(twin_, sample_.data);
  const ComplexArray<double> followed = spectrumOf(predictions[1], predictions[0]);
  const ComplexArray<double> transfer = RealFourier<double>(shape).transfer(blur_.kernels());

  Band all, low, inverse;
  const Index columns = residual.shape().width;
  for (Index i = 0; i < residual.size(); ++i) {
    const double power =
        spectrum_.relativePower(squaredFrequency(i % columns, shape.width) +
                                squaredFrequency(i / columns % shape.height, shape.height));
    const auto add = [&](Band& band, double weight) {
      band.add(weight, residual[i] / std::sqrt(power), probe[i], probe[i] - followed[i]);
    };
    add(all, 1);
    add(low, lowPass(i % columns, shape.width) * lowPass(i / columns % shape.height, shape.height));
    add(inverse, 1 / (std::norm(transfer[i % transfer.size()]) / power + leastTransfer_));
  }
  // Dropped pixels, and those that caught no photon, are not probed and give the result no freedom.
  const auto probed =
      std::inner_product(twin_.begin(), twin_.end(), sample_.data.begin(), 0.0, std::plus(),
                         [](double twin, double datum) { return std::abs(twin - datum) > 0; });
  return {.freedom = (1 - all.residualFreedom()) * probed / static_cast<double>(twin_.size()),
          .variance = all.variance(),
          .colour = low.variance() / all.variance(),
          .crossValidation = inverse.variance() / inverse.residualFreedom(),
          .usualVariance = usualVariance};
}

}  // namespace proxlens
