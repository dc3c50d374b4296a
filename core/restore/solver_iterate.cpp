#include "core/restore/solver_iterate.h"

#include "core/array/parallel.h"
#include "core/restore/search_ray.h"

namespace proxlens {
namespace {

// Of map(value, index) over a region, against a reference of the region's shape. It runs after
// every iteration, so it makes no copy.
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
        const double error = map(from[x], row * shape.width + x) - wanted[x];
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

// The map from a value of the unknown, and its index in the frame, to the file's units.
template <class T>
auto toFileUnits(const Deblurring<T>& deblurring, const LightCurve& curve, double background = 0) {
  return [&sky = deblurring.sky(), &curve, gain = deblurring.gain(),
          level = deblurring.offset() + background](T value, Index index) {
    const double light = gain * value + level + (sky.empty() ? 0 : sky[index]);
    return curve.active() ? curve.toValue(light) : light;
  };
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
      const Index y = region.y + row % shape.height * stride;
      const Index z = region.z + row / shape.height % shape.depth;
      const Index channel = row / shape.height / shape.depth;
      const T* from = unknown.row(frame.y + y, frame.z + z, channel) + frame.x + region.x;
      const Index first = ((channel * frame.depth + z) * frame.height + y) * frame.width + region.x;
      float* to = result.data() + row * shape.width;
      for (Index x = 0; x < shape.width; ++x)
        to[x] = static_cast<float>(map(from[x * stride], first + x * stride));
    }
  });
  return result;
}

template <class T>
Array<float> SolverIterate<T>::pixels(const Region& region, int stride) const {
  return sampled(solver_->current().x, region, stride, toFileUnits(deblurring_, curve_));
}

template <class T>
ErrorSums SolverIterate<T>::errorsFrom(const Array<double>& truth) const {
  // The picture over a sky is held to a floor.
  if (!deblurring_.sky().empty()) return errorSums(picture(), truth);
  return errorsOf(solver_->current().x, deblurring_.frame(), truth,
                  toFileUnits(deblurring_, curve_));
}

template <class T>
Array<double> SolverIterate<T>::picture() const {
  Array<double> picture = deblurring_.pictureFrom(solver_->current().x);
  curve_.toValue(picture);
  return picture;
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
  const LightCurve none;  // The data is in light too.
  const auto predicted = toFileUnits(deblurring_, none, background_);
  return std::sqrt(
      errorsOf(solver_->current().blurred, wholeFrame(), data(), predicted).meanSquaredError());
}

template <class T>
StepDetail SolverIterate<T>::detail() const {
  const Region frame = wholeFrame();
  const auto same = [](T value, Index) { return value; };
  const StepArrays<T> arrays = solver_->arrays();
  StepDetail detail{solver_->trials()};
  if (arrays.origin != nullptr)
    detail.origin = sampled(*arrays.origin, frame, 1, toFileUnits(deblurring_, curve_));
  if (arrays.gradient != nullptr) detail.gradient = sampled(*arrays.gradient, frame, 1, same);
  // The quasi-Newton method marks the variables at a bound by the sign.
  const auto size = [](T value, Index) { return std::abs(value); };
  if (arrays.metric != nullptr) detail.metric = sampled(*arrays.metric, frame, 1, size);
  const Bounds bounds = deblurring_.problem().proximal->bounds();
  if (std::isfinite(bounds.lower) || std::isfinite(bounds.upper)) {
    detail.active = sampled(solver_->current().x, frame, 1, [&](T value, Index) {
      return value <= static_cast<T>(bounds.lower) || value >= static_cast<T>(bounds.upper);
    });
  }
  if (const Problem<T>& problem = deblurring_.problem(); !detail.trials.empty()) {
    if (!spareBlur_) {
      spareBlur_ = problem.blur->template operatorFor<T>(problem.smooth->blurredShape(),
                                                         problem.model.boundary);
    }
    detail.ray = sampleSearchRay(*solver_, problem, *spareBlur_);
  }
  return detail;
}

template class SolverIterate<float>;
template class SolverIterate<double>;

}  // namespace proxlens
