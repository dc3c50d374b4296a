#pragma once

#include <cstdint>
#include <memory>

#include "core/model/blur.h"
#include "core/model/likelihood.h"
#include "core/model/model.h"
#include "core/model/smooth_prior.h"
#include "core/operators/linear_operator.h"

namespace proxlens {

// How far u = Hx + b lies from the data, under one of the noise models.
template <class T>
class DataFit {
 public:
  // `blur` is null where H is no blur.
  DataFit(std::unique_ptr<LinearOperator<T>> forward, Array<T> data, const Model& model,
          const Blur* blur);

  Shape inputShape() const { return forward_->inputShape(); }
  Shape outputShape() const { return data_.shape(); }
  const Observation<T>& observation() const { return observation_; }
  // The size of V in the middle of the picture.
  double typicalPositivePart() const { return likelihood_->typicalPositivePart(observation_); }

  // H and its adjoint, counted.
  void apply(const Array<T>& x, Array<T>& blurred);
  void applyAdjoint(const Array<T>& blurred, Array<T>& x);
  std::int64_t applications() const { return applications_; }
  // ‖H‖², by power iteration.
  double squaredNorm();

  double value(const Array<T>& blurred) const;
  // Σ z ((Hx − Hx′)/u)²: the curvature of the Poisson term at x, along the way from x′.
  double poissonCurvature(const Array<T>& blurred, const Array<T>& earlier) const;
  // What the round-off in Hx can add to a value of this size.
  double roundOff(double value) const;
  // Sets the gradient, and says how to form V where that is wanted. Sets `value` where given.
  GradientSum<T> gradient(const Array<T>& blurred, Array<T>& result, Array<T>* positivePart,
                          double* value, const Split& split = {});

 private:
  void prepareSplit(double shift, Array<T>& scratch);

  std::unique_ptr<LinearOperator<T>> forward_;
  Array<T> data_;
  std::unique_ptr<Likelihood<T>> likelihood_;
  Observation<T> observation_;
  std::int64_t applications_ = 0;
  Array<T> residual_;  // Takes no memory while the array of V can hold the residual.
  // The constant in V: Hᵀ(w(z + shift)) or Hᵀ1. Empty where it is
  // uniform.
  Array<T> splitBase_;
  double uniformBase_ = 0;
  double shift_ = 0;
};

}  // namespace proxlens
