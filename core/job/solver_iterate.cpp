#include "core/job/solver_iterate.h"

#include "core/array/parallel.h"

namespace proxlens {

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
  const LightCurve& curve = measurements_.curve();
  if (!curve.active()) {
    return sampled(unknown, region, stride, [=](T value) { return gain * value + offset; });
  }
  return sampled(unknown, region, stride,
                 [&](T value) { return curve.toValue(gain * value + offset); });
}

template <class T>
Array<float> SolverIterate<T>::pixels(const Region& region, int stride) const {
  return inFileUnits(solver_.current().x, region, stride);
}

template <class T>
Array<double> SolverIterate<T>::picture() const {
  Array<double> picture = deblurring_.pictureFrom(solver_.current().x);
  measurements_.curve().toValue(picture);
  return picture;
}

template <class T>
Array<double> SolverIterate<T>::difference() const {
  if (!data_) data_ = measurements_.of(part_);
  Array<double> values = deblurring_.predictionFrom(solver_.current());
  const Array<double>& data = *data_;
  parallelBlocks(values.size(), 1, [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) values[i] -= data[i];
  });
  return values;
}

template <class T>
Array<float> SolverIterate<T>::residual() const {
  return Array<float>(difference());
}

template <class T>
double SolverIterate<T>::residualLevel() const {
  const Array<double> values = difference();
  const Sums sums = parallelSum(values.size(), 1, [&](Index begin, Index end, int) {
    double squares = 0;
    double count = 0;
    for (Index i = begin; i < end; ++i) {
      if (std::isnan(values[i])) continue;
      squares += values[i] * values[i];
      ++count;
    }
    return Sums{squares, count};
  });
  return std::sqrt(sums[0] / sums[1]);
}

template <class T>
StepDetail SolverIterate<T>::detail() const {
  const Region frame = wholeFrame();
  const auto same = [](T value) { return value; };
  const StepArrays<T> arrays = solver_.arrays();
  StepDetail detail{solver_.trials()};
  if (arrays.origin != nullptr) detail.origin = inFileUnits(*arrays.origin, frame, 1);
  if (arrays.gradient != nullptr) detail.gradient = sampled(*arrays.gradient, frame, 1, same);
  if (arrays.metric != nullptr) detail.metric = sampled(*arrays.metric, frame, 1, same);
  const Bounds bounds = deblurring_.problem().proximal->bounds();
  if (std::isfinite(bounds.lower) || std::isfinite(bounds.upper)) {
    detail.active = sampled(solver_.current().x, frame, 1, [&](T value) {
      return value <= static_cast<T>(bounds.lower) || value >= static_cast<T>(bounds.upper);
    });
  }
  return detail;
}

template class SolverIterate<float>;
template class SolverIterate<double>;

}  // namespace proxlens
