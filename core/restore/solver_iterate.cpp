#include "core/restore/solver_iterate.h"

#include "core/array/parallel.h"

namespace proxlens {
namespace {

// Of map(value) over a region, against a reference of the region's shape. It runs after every
// iteration, so it makes no copy.
template <class T, class Map>
ErrorSums errorsOf(const Array<T>& values, const Region& region, const Array<double>& reference,
                   const Map& map) {
  const Shape& shape = reference.shape();
  const auto sumRows = [&](Index begin, Index end, int) {
    ErrorSums sums;
    for (Index row = begin; row < end; ++row) {
      const T* from =
          values.row(region.y + row % shape.height, region.z + row / shape.height % shape.depth,
                     row / shape.height / shape.depth) +
          region.x;
      const double* wanted = reference.data() + row * shape.width;
      for (Index x = 0; x < shape.width; ++x) {
        const double error = map(from[x]) - wanted[x];
        if (!std::isfinite(error)) continue;
        sums.squaredError += error * error;
        sums.squaredTruth += wanted[x] * wanted[x];
        ++sums.count;
      }
    }
    return Sums{sums.squaredError, sums.squaredTruth, sums.count};
  };
  const Sums sums = parallelSum(shape.size() / shape.width, shape.width, sumRows);
  return {sums[0], sums[1], sums[2]};
}

}  // namespace

template <class T>
Region SolverIterate<T>::wholeFrame() const {
  const Region& frame = deblurring_.frame();
  return {0, 0, 0, frame.width, frame.height, frame.depth};
}

template <class T>
template <class Map>
Array<float> SolverIterate<T>::sampled(const Array<T>& unknown, const Region& region, int stride,
                                       const Map& map) const {
  const Region& frame = deblurring_.frame();
  const Shape shape{(region.width + stride - 1) / stride, (region.height + stride - 1) / stride,
                    region.depth, part_.count};
  Array<float> result(shape);
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index row = begin; row < end; ++row) {
      const Index y = frame.y + region.y + row % shape.height * stride;
      const Index z = frame.z + region.z + row / shape.height % shape.depth;
      const T* from = unknown.row(y, z, row / shape.height / shape.depth) + frame.x + region.x;
      float* to = result.data() + row * shape.width;
      for (Index x = 0; x < shape.width; ++x) to[x] = static_cast<float>(map(from[x * stride]));
    }
  });
  return result;
}

template <class T>
Array<float> SolverIterate<T>::inFileUnits(const Array<T>& unknown, const Region& region,
                                           int stride) const {
  const double gain = deblurring_.gain();
  const double offset = deblurring_.offset();
  const LightCurve& curve = curve_;
  if (const Array<double>& sky = deblurring_.sky(); !sky.empty()) {
    Array<float> values = sampled(unknown, region, stride, [=](T value) { return gain * value; });
    const Shape& shape = values.shape();
    for (Index line = 0; line < shape.size() / shape.width; ++line) {
      const double* under =
          sky.row(region.y + line % shape.height * stride,
                  region.z + line / shape.height % shape.depth, line / shape.height / shape.depth);
      for (Index x = 0; x < shape.width; ++x) {
        float& value = values[line * shape.width + x];
        value += static_cast<float>(offset + under[region.x + x * stride]);
        if (curve.active()) value = static_cast<float>(curve.toValue(value));
      }
    }
    return values;
  }
  if (!curve.active()) {
    return sampled(unknown, region, stride, [=](T value) { return gain * value + offset; });
  }
  return sampled(unknown, region, stride,
                 [&](T value) { return curve.toValue(gain * value + offset); });
}

template <class T>
Array<float> SolverIterate<T>::pixels(const Region& region, int stride) const {
  return inFileUnits(solver_->current().x, region, stride);
}

template <class T>
ErrorSums SolverIterate<T>::errorsFrom(const Array<double>& truth) const {
  const double gain = deblurring_.gain();
  const double offset = deblurring_.offset();
  const LightCurve& curve = curve_;
  const Array<T>& x = solver_->current().x;
  if (!deblurring_.sky().empty()) {
    Array<double> picture = deblurring_.pictureFrom(x);
    curve.toValue(picture);
    return errorsOf(picture, wholeFrame(), truth, std::identity());
  }
  if (!curve.active()) {
    return errorsOf(x, deblurring_.frame(), truth, [=](T value) { return gain * value + offset; });
  }
  return errorsOf(x, deblurring_.frame(), truth,
                  [&](T value) { return curve.toValue(gain * value + offset); });
}

template <class T>
double SolverIterate<T>::ssimWith(const Array<double>& truth, double peak) const {
  Array<double> picture = deblurring_.pictureFrom(solver_->current().x);
  curve_.toValue(picture);
  return ssim(picture, truth, peak);
}

template <class T>
const Array<double>& SolverIterate<T>::data() const {
  if (!data_) data_ = measurements_.of(part_, curve_);
  return *data_;
}

template <class T>
Array<float> SolverIterate<T>::residual() const {
  Array<double> values = deblurring_.predictionFrom(solver_->current());
  std::ranges::transform(values, data(), values.begin(), std::minus());
  return Array<float>(values);
}

template <class T>
double SolverIterate<T>::residualLevel() const {
  if (!deblurring_.sky().empty()) {
    const Array<double> prediction = deblurring_.predictionFrom(solver_->current());
    return std::sqrt(
        errorsOf(prediction, wholeFrame(), data(), std::identity()).meanSquaredError());
  }
  const double gain = deblurring_.gain();
  const double level = deblurring_.offset() + background_;
  return std::sqrt(errorsOf(solver_->current().blurred, wholeFrame(), data(), [=](T value) {
                     return gain * value + level;
                   }).meanSquaredError());
}

template <class T>
StepDetail SolverIterate<T>::detail() const {
  const Region frame = wholeFrame();
  const auto same = [](T value) { return value; };
  const StepArrays<T> arrays = solver_->arrays();
  StepDetail detail{solver_->trials()};
  if (arrays.origin != nullptr) detail.origin = inFileUnits(*arrays.origin, frame, 1);
  if (arrays.gradient != nullptr) detail.gradient = sampled(*arrays.gradient, frame, 1, same);
  // The quasi-Newton method marks the variables at a bound by the sign.
  const auto size = [](T value) { return std::abs(value); };
  if (arrays.metric != nullptr) detail.metric = sampled(*arrays.metric, frame, 1, size);
  const Bounds bounds = deblurring_.problem().proximal->bounds();
  if (std::isfinite(bounds.lower) || std::isfinite(bounds.upper)) {
    detail.active = sampled(solver_->current().x, frame, 1, [&](T value) {
      return value <= static_cast<T>(bounds.lower) || value >= static_cast<T>(bounds.upper);
    });
  }
  return detail;
}

template class SolverIterate<float>;
template class SolverIterate<double>;

}  // namespace proxlens
