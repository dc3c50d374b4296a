#pragma once

#include <cstdint>
#include <memory>

#include "core/operators/linear_operator.h"
#include "core/terms/model.h"
#include "core/terms/smooth_prior.h"

namespace proxlens {

// The data z and the constants of its term, as a kernel takes them.
template <class T>
struct Observation {
  const T* data = nullptr;     // NaN where dropped.
  const T* weights = nullptr;  // Of the noise `camera`.
  Index size = 0;
  NoiseKind noise = NoiseKind::gaussian;  // Never poissonGaussian: that is a shifted poisson.
  double background = 0;
  double saturation = HUGE_VAL;
  double gamma = 0;
  double floor = 0;  // The least u that the Poisson term sees.
};

// How far u = Hx + b lies from the data, under one of the noise models.
template <class T>
class DataFit {
 public:
  // `weights` are those of the noise `camera`, which without them counts all pixels alike.
  DataFit(std::unique_ptr<LinearOperator<T>> forward, Array<T> data, const Model& model,
          Array<T> weights = {});

  Shape inputShape() const { return forward_->inputShape(); }
  Shape outputShape() const { return data_.shape(); }
  const Observation<T>& observation() const { return observation_; }
  double dataScale() const { return dataScale_; }  // max |z|, or 1 where that is 0.

  // H and its adjoint, counted.
  void apply(const Array<T>& x, Array<T>& image);
  void applyAdjoint(const Array<T>& image, Array<T>& x);
  std::int64_t applications() const { return applications_; }
  // ‖H‖², by power iteration.
  double squaredNorm();

  double value(const Array<T>& image) const;
  // Σ z ((Hx − Hx′)/u)²: the curvature of the Poisson term at x, along the way from x′.
  double poissonCurvature(const Array<T>& image, const Array<T>& earlier) const;
  // What the round-off in Hx can add to a value of this size.
  double roundOff(double value) const;
  // Sets the gradient, and says how to form V where that is wanted. Sets `value` where given.
  GradientSum<T> gradient(const Array<T>& image, Array<T>& result, Array<T>* positivePart,
                          double* value, const Split& split = {});

 private:
  void prepareSplit(double shift, Array<T>& room);

  std::unique_ptr<LinearOperator<T>> forward_;
  Array<T> data_;
  Array<T> weights_;
  Observation<T> observation_;
  double dataScale_ = 0;
  std::int64_t applications_ = 0;
  Array<T> residual_;  // Only reserved, for as long as the room of V can serve instead.
  // The constant in V: Hᵀ(z + shift) for Gaussian noise, Hᵀ1 for Poisson. Empty where it is
  // uniform.
  Array<T> splitBase_;
  double uniformBase_ = 0;
  double shift_ = 0;
};

}  // namespace proxlens
