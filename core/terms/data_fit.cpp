#include "core/terms/data_fit.h"

#include <limits>
#include <utility>

#include "core/array/dispatch.h"
#include "core/array/vector_math.h"
#include "core/base/random.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/terms/data_fit.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"
// After highway.h, which it needs.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// The datum that u is held to. A dropped pixel agrees with any u, a saturated one with any above
// it.
template <class D, class T>
HWY_INLINE Vec<D> target(D d, const Observation<T>& seen, Index i, Vec<D> u) {
  const auto z = LoadU(d, seen.data + i);
  const auto known = IfThenElse(Ge(z, constant(d, seen.saturation)), Max(z, u), z);
  return IfThenElse(IsNaN(z), u, known);
}

// Each kernel returns the value if asked to, and writes the derivative in u if given room for it.

template <class T>
double gaussianKernel(const Observation<T>& seen, const T* image, T* derivative, bool) {
  const Sums sums = sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u = Add(LoadU(d, image + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    if (derivative != nullptr) StoreU(residual, d, derivative + i);
    totals[0].add(d, Mul(residual, residual));
  });
  return sums[0] / 2;
}

// ½ w r² for small residuals, and linear in r beyond γ/√w (Charbonnier's smooth Huber loss).
template <class T>
double cameraKernel(const Observation<T>& seen, const T* image, T* derivative, bool) {
  const double curvature = seen.gamma > 0 ? std::min(1 / (seen.gamma * seen.gamma), 1e30) : 0;
  return sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u = Add(LoadU(d, image + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    const auto weighted = Mul(loadOr(d, seen.weights, i, 1), residual);
    const auto square = Mul(weighted, residual);
    const auto root = Sqrt(MulAdd(square, constant(d, curvature), constant(d, 1)));
    if (derivative != nullptr) StoreU(Div(weighted, root), d, derivative + i);
    totals[0].add(d, Div(square, Add(root, constant(d, 1))));
  })[0];
}

template <class T>
double poissonKernel(const Observation<T>& seen, const T* image, T* derivative, bool valued) {
  return sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u =
        Max(Add(LoadU(d, image + i), constant(d, seen.background)), constant(d, seen.floor));
    const auto ratio = Div(target(d, seen, i, u), u);
    const auto slope = Sub(constant(d, 1), ratio);
    if (derivative != nullptr) StoreU(slope, d, derivative + i);
    if (!valued) return;
    // z log(z/u) + u − z in terms of the ratio alone, whose round-off then cancels near 1.
    const auto logarithm = Log(d, Max(ratio, Set(d, std::numeric_limits<T>::min())));
    totals[0].add(d, Mul(u, MulAdd(ratio, logarithm, slope)));
  })[0];
}

template <class T>
double cauchyKernel(const Observation<T>& seen, const T* image, T* derivative, bool valued) {
  const Sums sums = sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto u = Add(LoadU(d, image + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    const auto spread = Max(MulAdd(residual, residual, constant(d, seen.gamma * seen.gamma)),
                            Set(d, std::numeric_limits<T>::min()));
    if (derivative != nullptr) StoreU(Div(residual, spread), d, derivative + i);
    if (!valued) return;
    // Highway's logarithm of infinity is finite; adding 0 · spread keeps an overflow visible.
    const auto term = MulAdd(Zero(d), spread, Log(d, spread));
    totals[0].add(d, IfThenZeroElse(IsNaN(LoadU(d, seen.data + i)), term));
  });
  return sums[0] / 2;
}

// (u + shift) / (γ² + r²), whose adjoint is Cauchy's V.
template <class T>
void cauchySplitKernel(const Observation<T>& seen, const T* image, double shift, T* result) {
  mapLanes<T>(seen.size, [=](auto d, Index i) HWY_ATTR {
    const auto u = Add(LoadU(d, image + i), constant(d, seen.background));
    const auto residual = Sub(u, target(d, seen, i, u));
    const auto part = Div(Add(u, constant(d, shift)),
                          MulAdd(residual, residual, constant(d, seen.gamma * seen.gamma)));
    StoreU(IfThenZeroElse(IsNaN(LoadU(d, seen.data + i)), part), d, result + i);
  });
}

template <class T>
double curvatureKernel(const Observation<T>& seen, const T* image, const T* earlier) {
  return sumOverLanes<T, 1>(seen.size, [=](auto d, Index i, auto& totals) HWY_ATTR {
    const auto now = LoadU(d, image + i);
    const auto u = Max(Add(now, constant(d, seen.background)), constant(d, seen.floor));
    const auto change = Div(Sub(now, LoadU(d, earlier + i)), u);
    const auto z = LoadU(d, seen.data + i);
    totals[0].add(d, IfThenZeroElse(IsNaN(z), Mul(z, Mul(change, change))));
  })[0];
}

template <class T>
double fitKernel(const Observation<T>& seen, const T* image, T* derivative, bool valued) {
  const auto kernel = seen.noise == NoiseKind::gaussian  ? gaussianKernel<T>
                      : seen.noise == NoiseKind::poisson ? poissonKernel<T>
                      : seen.noise == NoiseKind::camera  ? cameraKernel<T>
                                                         : cauchyKernel<T>;
  return kernel(seen, image, derivative, valued);
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

template <class T>
DataFit<T>::DataFit(std::unique_ptr<LinearOperator<T>> forward, Array<T> data, const Model& model,
                    Array<T> weights)
    : forward_(std::move(forward)), data_(std::move(data)), weights_(std::move(weights)) {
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
  dataScale_ = greatest > 0 ? greatest : 1;
  observation_ = {.data = data_.data(),
                  .weights = weights_.empty() ? nullptr : weights_.data(),
                  .size = data_.size(),
                  .noise = photons ? NoiseKind::poisson : noise.kind,
                  .background = noise.background + shift,
                  .saturation = static_cast<T>(model.saturation) + shift,
                  .gamma = noise.kind == NoiseKind::camera ? 1.5 * noise.sigma : noise.gamma,
                  // The transform's round-off is relative to the brightest pixel.
                  .floor = std::numeric_limits<T>::epsilon() * dataScale_};
  if (noise.kind == NoiseKind::cauchy) return;
  Array<T> room(data_.shape());
  prepareSplit(0, room);
}

template <class T>
void DataFit<T>::prepareSplit(double shift, Array<T>& room) {
  shift_ = shift;
  const bool gaussian = observation_.noise != NoiseKind::poisson;
  std::transform(data_.begin(), data_.end(), room.begin(), [&](T value) {
    return std::isnan(value) ? T{0} : gaussian ? value + static_cast<T>(shift) : T{1};
  });
  for (Index i = 0; i < weights_.size(); ++i) room[i] *= weights_[i];
  if (splitBase_.empty()) splitBase_ = Array<T>(inputShape());
  applyAdjoint(room, splitBase_);
  const T first = splitBase_[0];
  const T tolerance = 16 * std::numeric_limits<T>::epsilon() * std::abs(first);
  if (std::all_of(splitBase_.begin(), splitBase_.end(),
                  [&](T value) { return std::abs(value - first) <= tolerance; })) {
    uniformBase_ = first;
    splitBase_ = {};
  }
}

template <class T>
void DataFit<T>::apply(const Array<T>& x, Array<T>& image) {
  ++applications_;
  forward_->apply(x, image);
}

template <class T>
void DataFit<T>::applyAdjoint(const Array<T>& image, Array<T>& x) {
  ++applications_;
  forward_->applyAdjoint(image, x);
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
  // A nonnegative H stretches a flat vector most, or nearly; noise serves where that says nothing.
  const double fromFlat = powerIteration(200);
  Random random(1);
  for (T& value : vector) value = static_cast<T>(random.normal());
  return std::max({0.0, fromFlat, powerIteration(20)});
}

template <class T>
double DataFit<T>::value(const Array<T>& image) const {
  return PROXLENS_DISPATCH(fitKernel<T>)(observation_, image.data(), nullptr, true);
}

template <class T>
double DataFit<T>::poissonCurvature(const Array<T>& image, const Array<T>& earlier) const {
  return PROXLENS_DISPATCH(curvatureKernel<T>)(observation_, image.data(), earlier.data());
}

// Each u is off by about ε max z, at random, so the sum is off by that times the derivative's norm.
template <class T>
double DataFit<T>::roundOff(double value) const {
  const double size = std::abs(value);
  double spread = dataScale_ * std::sqrt(2 * size);
  if (observation_.noise == NoiseKind::poisson) spread = std::sqrt(2 * size * dataScale_);
  if (observation_.noise == NoiseKind::cauchy) {
    spread = dataScale_ * std::sqrt(static_cast<double>(data_.size())) / (2 * observation_.gamma);
  }
  return std::numeric_limits<T>::epsilon() * (size + spread);
}

template <class T>
GradientSum<T> DataFit<T>::gradient(const Array<T>& image, Array<T>& result, Array<T>* positivePart,
                                    double* value, const Split& split) {
  const bool gaussian =
      observation_.noise == NoiseKind::gaussian || observation_.noise == NoiseKind::camera;
  // V is written last, so until then it can hold the residual, which saves an array.
  const bool lent = positivePart != nullptr && positivePart->size() >= data_.size() &&
                    observation_.noise != NoiseKind::cauchy;
  Array<T>& residual = lent ? *positivePart : residual_;
  residual.reshape(outputShape());
  if (gaussian && positivePart != nullptr && split.shift != shift_) {
    prepareSplit(split.shift, residual);
  }
  const double found = PROXLENS_DISPATCH(fitKernel<T>)(observation_, image.data(), residual.data(),
                                                       value != nullptr);
  if (value != nullptr) *value = found;
  applyAdjoint(residual, result);
  if (lent) residual.reshape(inputShape());
  if (positivePart == nullptr) return {result.data()};
  if (observation_.noise == NoiseKind::cauchy) {
    PROXLENS_DISPATCH(cauchySplitKernel<T>)
    (observation_, image.data(), split.shift, residual_.data());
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
          .withGradient = gaussian,
          .split = split};
}

template class DataFit<float>;
template class DataFit<double>;

}  // namespace proxlens
#endif
