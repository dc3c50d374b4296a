#include "core/model/deblurring.h"

#include <type_traits>

#include "core/array/parallel.h"
#include "core/model/local_sky.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/blur.h"

namespace proxlens {
namespace {

struct Levels {
  double mean = 0;
  double greatest = 0;  // In size.
};

Levels levelsOf(const Array<double>& values) {
  Levels levels;
  Index count = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    levels.mean += value;
    levels.greatest = std::max(levels.greatest, std::abs(value));
    ++count;
  }
  levels.mean /= static_cast<double>(std::max<Index>(count, 1));
  return levels;
}

// Draws a straight line through each run of values that are not finite.
template <class T>
void fillHoles(T* row, Index length, T otherwise) {
  for (Index begin = 0; begin < length; ++begin) {
    if (std::isfinite(row[begin])) continue;
    Index end = begin;
    while (end < length && !std::isfinite(row[end])) ++end;
    const T left = begin > 0 ? row[begin - 1] : end < length ? row[end] : otherwise;
    const T right = end < length ? row[end] : left;
    for (Index x = begin; x < end; ++x) {
      row[x] =
          left + (right - left) * static_cast<T>(x - begin + 1) / static_cast<T>(end - begin + 1);
    }
    begin = end;
  }
}

// The model for unknowns (value − offset) / gain. Under a quadratic data term the objective is
// divided by gain², so the minimiser stays; a Poisson model's weight is that of the counts already.
Model inSolverUnits(Model model, double gain, double offset, double pixels) {
  const auto level = [&](double value) { return (value - offset) / gain; };
  for (const Parameter& parameter : model.noise.kind->entry.parameters) {
    if (parameter.unit == levelUnit)
      model.noise.set(parameter.key, model.noise.value(parameter.key) / gain);
  }
  // The sky gives a background even to a noise that has no such parameter.
  if (model.noise.kind->entry.find("background") == nullptr) model.noise.background /= gain;
  model.noise.gain = 1;
  model.noise.offset = 0;
  model.saturation = level(model.saturation);
  model.prior.delta /= gain;
  model.prior.white = level(model.prior.white);
  if (model.noise.kind->scaling == NoiseKind::Scaling::quadratic) {
    model.prior.weight /= std::pow(gain, 2 - model.prior.kind->degree);
  }
  Constraint& constraint = model.constraint;
  if (constraint.kind == ConstraintKind::sky) {
    constraint = {};
  } else if (constraint.kind == ConstraintKind::flux) {
    constraint.total = std::max(0.0, (constraint.total - offset * pixels) / gain);
  } else if (constraint.kind == ConstraintKind::box || offset < 0) {
    const double lower =
        std::max(level(constraint.least()), model.noise.countsPhotons() ? 0 : -HUGE_VAL);
    constraint = {ConstraintKind::box, lower, std::max(lower, level(constraint.greatest()))};
  }
  return model;
}

}  // namespace

template <class T>
Deblurring<T>::Deblurring(const Array<double>& data, const Blur& blur, const Model& model)
    : background_(model.noise.background),
      bounds_{model.constraint.least(), model.constraint.greatest()},
      frame_(frameInUnknown(data.shape(), blur.shape(), model.boundary)) {
  const Levels levels = levelsOf(data);
  const NoiseKind::Scaling scaling = model.noise.kind->scaling;
  const bool rescaled = std::is_same_v<T, float> && scaling == NoiseKind::Scaling::quadratic;
  if (scaling == NoiseKind::Scaling::counts) {
    gain_ = model.noise.gain;
    offset_ = model.noise.offset;
  } else if (rescaled && levels.greatest > 0) {
    gain_ = levels.greatest;
  }
  flatLevel_ = (levels.mean - background_ - offset_) / gain_;

  Model given = model;
  given.varyingBlur = blur.varies();
  const auto pixels = static_cast<double>(data.size());
  if (given.constraint.total == 0) given.constraint.total = (levels.mean - background_) * pixels;
  given.constraint.counted = frame_;

  Array<T> scaled(data.shape());
  parallelBlocks(data.size(), 1, [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      scaled[i] = static_cast<T>(std::isfinite(data[i]) ? (data[i] - offset_) / gain_ : NAN);
    }
  });
  if (model.constraint.kind == ConstraintKind::sky) flattenSky(data, blur.widest(), given, scaled);
  given = inSolverUnits(given, gain_, offset_, pixels);
  problem_ = makeProblem<T>(blur.operatorFor<T>(data.shape(), model.boundary), std::move(scaled),
                            given, &blur);
  problem_.unit = rescaled ? gain_ : 1;
}

// Replaces the sky in the data by its mean, which joins the background and keeps its photon noise.
template <class T>
void Deblurring<T>::flattenSky(const Array<double>& data, const Array<double>& psf, Model& model,
                               Array<T>& scaled) {
  const double pedestal = offset_ + background_;
  lowestSky_ = model.constraint.lowestSky;
  // No count of photons is negative.
  const double least = lowestSky_ >= 0               ? std::max(pedestal, background_)
                       : model.noise.countsPhotons() ? pedestal
                                                     : lowestSky_;
  sky_ = localSky(data, psf, least);
  for (double& level : sky_) {
    level =
        std::max(std::min(std::isfinite(level) ? level : 0, model.constraint.highestSky), least) -
        pedestal;
  }
  const double trueMean = levelsOf(sky_).mean;
  const double mean = std::max(trueMean, 0.0);
  for (Index i = 0; i < data.size(); ++i) {
    if (data[i] < model.saturation) scaled[i] += static_cast<T>((mean - sky_[i]) / gain_);
  }
  model.noise.background += mean;
  flatLevel_ -= trueMean / gain_;
}

template <class T>
Array<T> Deblurring<T>::unknownFrom(const Array<double>& picture) const {
  const Shape shape = problem_.smooth->shape();
  Array<T> unknown(shape);
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const Index y = std::clamp<Index>(line % shape.height - frame_.y, 0, frame_.height - 1);
      const Index z =
          std::clamp<Index>(line / shape.height % shape.depth - frame_.z, 0, frame_.depth - 1);
      const Index channel = line / (shape.height * shape.depth);
      const double* source = picture.row(y, z, channel);
      T* row = unknown.data() + line * shape.width;
      T* inside = row + frame_.x;
      std::transform(source, source + frame_.width, inside,
                     [&](double value) { return static_cast<T>((value - offset_) / gain_); });
      for (Index x = 0; x < frame_.width && !sky_.empty(); ++x) {
        inside[x] -= static_cast<T>(sky_(x, y, z, channel) / gain_);
      }
      fillHoles(inside, frame_.width, static_cast<T>(flatLevel_));
      std::fill(row, inside, inside[0]);
      std::fill(inside + frame_.width, row + shape.width, inside[frame_.width - 1]);
    }
  });
  return unknown;
}

template <class T>
Array<T> Deblurring<T>::flatUnknown() const {
  return Array<T>(problem_.smooth->shape(), static_cast<T>(flatLevel_));
}

template <class T>
Array<double> Deblurring<T>::pictureFrom(const Array<T>& unknown) const {
  const Shape shape = problem_.smooth->blurredShape();
  Array<double> picture(shape);
  const double lower = sky_.empty() ? bounds_.lower : offset_;
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const T* source =
          unknown.row(frame_.y + line % shape.height, frame_.z + line / shape.height % shape.depth,
                      line / (shape.height * shape.depth)) +
          frame_.x;
      // The change of units must not round a value out of its bounds.
      std::transform(
          source, source + shape.width, picture.data() + line * shape.width,
          [&](T value) { return std::clamp(gain_ * value + offset_, lower, bounds_.upper); });
    }
  });
  for (Index i = 0; i < sky_.size(); ++i) picture[i] = std::max(picture[i] + sky_[i], lowestSky_);
  return picture;
}

template <class T>
Array<double> Deblurring<T>::predictionFrom(const Point<T>& point) const {
  Array<double> prediction(point.blurred);
  for (double& value : prediction) value = gain_ * value + offset_ + background_;
  for (Index i = 0; i < sky_.size(); ++i) prediction[i] += sky_[i];
  return prediction;
}

template class Deblurring<float>;
template class Deblurring<double>;

}  // namespace proxlens
