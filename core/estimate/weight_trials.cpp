#include "core/estimate/weight_trials.h"

#include "core/array/parallel.h"
#include "core/base/random.h"
#include "core/operators/blur.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"
#include "core/terms/deblurring.h"

namespace proxlens {
namespace {

// The twin's extra noise, in standard deviations. Less would drown in what the solves leave undone.
constexpr double probeSize = 0.3;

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

}  // namespace

WeightTrials::WeightTrials(PriorSample sample, const Array<double>& psf, std::stop_token stop)
    : sample_(std::move(sample)),
      psf_(psf),
      stop_(std::move(stop)),
      twin_(sample_.data),
      precision_(localMeans(sample_.data)) {
  const Noise& noise = sample_.model.noise;
  // Below about one photon the variance of the local mean says little.
  const double least = noise.countsPhotons() ? noise.gain * noise.gain / 2 : 0;
  Random random(1);
  for (Index i = 0; i < twin_.size(); ++i) {
    const double sign = random.uniform() < 0.5 ? -1 : 1;
    const bool usable = twin_[i] < sample_.model.saturation;
    precision_[i] = usable ? 1 / std::max(noise.variance(precision_[i]), least) : 0;
    if (usable) twin_[i] += sign * probeSize * std::sqrt(noise.variance(twin_[i]));
  }
}

WeightTrial WeightTrials::tryPrior(const Prior& prior) {
  Model model = sample_.model;
  model.prior = prior;
  const Method method = toMethod(automaticMethod(model));
  std::array<Array<double>, 2> predictions;
  WeightTrial trial;
  parallelFor(2, [&](Index which, int) {
    runOnOneThread([&] {
      const Array<double>& data = which == 0 ? sample_.data : twin_;
      Deblurring<float> deblurring(data, psf_, model);
      Array<float>& unknown = unknowns_[which];
      if (unknown.empty()) unknown = deblurring.unknownFrom(data);
      const auto solver = makeSolver(deblurring.problem(), method, unknown);
      const Record last = drive(*solver, {.iterations = 100, .tolerance = 5e-5}, {}, stop_).last;
      unknown = solver->current().x;
      predictions[which] = deblurring.predictionFrom(solver->current());
      if (which == 1) return;
      picture_ = deblurring.pictureFrom(unknown);
      trial.penalty = (last.objective - last.fit) / static_cast<double>(unknown.size());
      if (model.noise.kind == NoiseKind::gaussian) trial.penalty /= model.noise.variance(0);
    });
  });

  double count = 0, probed = 0;
  for (Index i = 0; i < twin_.size(); ++i) {
    if (precision_[i] == 0) continue;
    const double residual = predictions[0][i] - sample_.data[i];
    const double probe = twin_[i] - sample_.data[i];
    trial.misfit += precision_[i] * residual * residual;
    trial.freedom += precision_[i] * probe * (predictions[1][i] - predictions[0][i]);
    probed += precision_[i] * probe * probe;
    ++count;
  }
  trial.misfit /= std::max(count, 1.0);
  trial.freedom = probed > 0 ? std::clamp(trial.freedom / probed, 0.0, 0.999) : 0;
  return trial;
}

}  // namespace proxlens
