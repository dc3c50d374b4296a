#include "core/model/data_fit.h"

#include <limits>
#include <utility>

#include "core/array/dispatch.h"
#include "core/array/vector_math.h"
#include "core/base/random.h"
#include "core/model/noises/noise_kind.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/data_fit.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

template <class T>
double curvatureKernel(const Observation<T>& seen, const T* blurred, const T* earlier) {
  return sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto now = LoadU(d, blurred + i);
    const auto u = Max(Add(now, constant(d, seen.background)), constant(d, seen.floor));
    const auto change = Div(Sub(now, LoadU(d, earlier + i)), u);
    const auto z = LoadU(d, seen.data + i);
    totals[0].add(d, IfThenZeroElse(IsNaN(z), Mul(z, Mul(change, change))));
  })[0];
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
DataFit<T>::DataFit(std::unique_ptr<LinearOperator<T>> forward, Array<T> data, const Model& model,
                    const Blur* blur)
    : forward_(std::move(forward)), data_(std::move(data)) {
  residual_.reserve(data_.size());
  const Noise& noise = model.noise;
  const bool photons = noise.countsPhotons();
  const auto shift = static_cast<T>(photons ? noise.read * noise.read : 0);
  T greatest = 0;
  for (T& value : data_) {
    if (std::abs(value) > greatest) greatest = std::abs(value);
    value += shift;
    if (photons && value < 0) value = 0;
  }
  const double scale = greatest > 0 ? greatest : 1;
  observation_ = {.data = data_.data(),
                  .size = data_.size(),
                  .photonCounts = photons,
                  .background = noise.background + shift,
                  .saturation = static_cast<T>(model.saturation) + shift,
                  .scale = scale,
                  // The transform's round-off is relative to the brightest pixel.
                  .floor = std::numeric_limits<T>::epsilon() * scale};
  likelihood_ = noise.kind->form.template make<T>(noise, LikelihoodData(data_, blur));
  if (likelihood_->splitForm() == SplitForm::adjointOfPositivePart) return;
  Array<T> scratch(data_.shape());
  prepareSplit(0, scratch);
}

template <class T>
void DataFit<T>::prepareSplit(double shift, Array<T>& scratch) {
  shift_ = shift;
  const bool ones = likelihood_->splitForm() == SplitForm::adjointOfOnes;
  std::transform(data_.begin(), data_.end(), scratch.begin(), [&](T value) {
    return std::isnan(value) ? T{0} : ones ? T{1} : value + static_cast<T>(shift);
  });
  if (const T* weights = likelihood_->weights()) {
    for (Index i = 0; i < scratch.size(); ++i) scratch[i] *= weights[i];
  }
  if (splitBase_.empty()) splitBase_ = Array<T>(inputShape());
  applyAdjoint(scratch, splitBase_);
  const T first = splitBase_[0];
  const T tolerance = 16 * std::numeric_limits<T>::epsilon() * std::abs(first);
  if (std::all_of(splitBase_.begin(), splitBase_.end(),
                  [&](T value) { return std::abs(value - first) <= tolerance; })) {
    uniformBase_ = first;
    splitBase_ = {};
  }
}

template <class T>
void DataFit<T>::apply(const Array<T>& x, Array<T>& blurred) {
  ++applications_;
  forward_->apply(x, blurred);
}

template <class T>
void DataFit<T>::applyAdjoint(const Array<T>& blurred, Array<T>& x) {
  ++applications_;
  forward_->applyAdjoint(blurred, x);
}

template <class T>
double DataFit<T>::squaredNorm() {
  Array<T> vector(inputShape(), 1);
  residual_.reshape(outputShape());
  const auto powerIteration = [&](int iterations) {
    double estimate = 0;
    for (int iteration = 0; iteration < iterations; ++iteration) {
      const double length = std::sqrt(dot(vector, vector));
      if (!(length > 0)) break;
      combine(1 / length, vector, 0, vector, vector);
      forward_->apply(vector, residual_);
      const double last = std::exchange(estimate, dot(residual_, residual_));
      if (estimate - last <= 1e-6 * estimate) break;
      forward_->applyAdjoint(residual_, vector);
    }
    return estimate;
  };
  // A flat vector is near the top singular vector of a nonnegative H; a random one covers other H.
  const double fromFlat = powerIteration(200);
  Random random(1);
  for (T& value : vector) value = static_cast<T>(random.normal());
  return std::max({0.0, fromFlat, powerIteration(20)});
}

template <class T>
double DataFit<T>::value(const Array<T>& blurred) const {
  return likelihood_->evaluate(observation_, blurred.data(), nullptr, true);
}

template <class T>
double DataFit<T>::poissonCurvature(const Array<T>& blurred, const Array<T>& earlier) const {
  return PROXLENS_DISPATCH(curvatureKernel<T>)(observation_, blurred.data(), earlier.data());
}

template <class T>
double DataFit<T>::roundOff(double value) const {
  const double size = std::abs(value);
  return std::numeric_limits<T>::epsilon() * (size + likelihood_->sensitivity(observation_, size));
}

template <class T>
GradientSum<T> DataFit<T>::gradient(const Array<T>& blurred, Array<T>& result,
                                    Array<T>* positivePart, double* value, const Split& split) {
  const bool squares = likelihood_->splitForm() == SplitForm::gradientPlusData;
  const bool pointwise = likelihood_->splitForm() == SplitForm::adjointOfPositivePart;
  // V is written last, so until then it can hold the residual, which saves an array.
  const bool shared = positivePart != nullptr && positivePart->size() >= data_.size() && !pointwise;
  Array<T>& residual = shared ? *positivePart : residual_;
  residual.reshape(outputShape());
  if (squares && positivePart != nullptr && split.shift != shift_) {
    prepareSplit(split.shift, residual);
  }
  const double found =
      likelihood_->evaluate(observation_, blurred.data(), residual.data(), value != nullptr);
  if (value != nullptr) *value = found;
  applyAdjoint(residual, result);
  if (shared) residual.reshape(inputShape());
  if (positivePart == nullptr) return {result.data()};
  if (pointwise) {
    likelihood_->positivePart(observation_, blurred.data(), split.shift, residual_.data());
    applyAdjoint(residual_, *positivePart);
    return {.gradient = result.data(),
            .positivePart = positivePart->data(),
            .base = positivePart->data(),
            .split = split};
  }
  return {.gradient = result.data(),
          .positivePart = positivePart->data(),
          .base = splitBase_.empty() ? nullptr : splitBase_.data(),
          .uniform = uniformBase_,
          .withGradient = squares,
          .split = split};
}

template class DataFit<float>;
template class DataFit<double>;

}  // namespace proxlens
#endif
