#include "core/check/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/array/parallel.h"
#include "core/model/data_fit.h"

namespace proxlens {
namespace {

template <class T>
Array<float> meanOfChannels(const Array<T>& values) {
  Array<float> mean(values.shape().withChannels(1));
  const auto share = static_cast<T>(1.0 / values.shape().channels);
  parallelBlocks(mean.size(), 1, [&](Index begin, Index end, int) {
    for (Index first = 0; first < values.size(); first += mean.size()) {
      for (Index i = begin; i < end; ++i) mean[i] += static_cast<float>(share * values[first + i]);
    }
  });
  return mean;
}

// Puts the picture into the frame of the unknown, and repeats its edge into the margin.
template <class T>
void extend(const Array<T>& picture, const Region& frame, Array<T>& unknown) {
  const Shape& shape = unknown.shape();
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const T* source = picture.row(
          std::clamp<Index>(line % shape.height - frame.y, 0, frame.height - 1),
          std::clamp<Index>(line / shape.height % shape.depth - frame.z, 0, frame.depth - 1),
          line / shape.height / shape.depth);
      T* row = unknown.row(line);
      std::fill_n(row, frame.x, source[0]);
      std::fill(std::copy_n(source, frame.width, row + frame.x), row + shape.width,
                source[frame.width - 1]);
    }
  });
}

}  // namespace

template <class T>
Comparison compare(Deblurring<T>& deblurring, Array<T> unknown, const Array<double>& picture,
                   const LightCurve& curve) {
  Problem<T>& problem = deblurring.problem();
  const Observation<T>& seen = problem.fit->observation();
  Comparison all{.psf = problem.blur.value(),
                 .noise = problem.model.noise,
                 .gain = deblurring.gain(),
                 .offset = deblurring.offset(),
                 .curve = curve};
  Point<T> point{std::move(unknown), Array<T>(problem.smooth->blurredShape())};
  problem.smooth->transform(point);
  all.prediction = meanOfChannels(point.blurred);
  const Array<double>& sky = deblurring.sky();
  Array<T> result(picture.shape());
  for (Index i = 0; i < result.size(); ++i)
    result[i] = static_cast<T>((picture[i] - (sky.empty() ? 0 : sky[i]) - all.offset) / all.gain);
  all.result = meanOfChannels(std::exchange(result, {}));
  for (Index i = 0; i < seen.size; ++i) {
    const auto measured = static_cast<T>(seen.data[i] - seen.background);
    const bool ordinary = seen.data[i] < seen.saturation;
    point.blurred[i] = ordinary ? measured : std::fmax(point.blurred[i], measured);
    if (!ordinary) all.result[i % all.result.size()] = NAN;
  }
  all.data = meanOfChannels(point.blurred);
  for (Array<float>* again : {&all.once, &all.twice}) {
    extend(point.blurred, deblurring.frame(), point.x);
    problem.smooth->transform(point);
    *again = meanOfChannels(point.blurred);
  }
  return all;
}

template Comparison compare(Deblurring<float>&, Array<float>, const Array<double>&,
                            const LightCurve&);
template Comparison compare(Deblurring<double>&, Array<double>, const Array<double>&,
                            const LightCurve&);

}  // namespace proxlens
