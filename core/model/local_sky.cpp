#include "core/model/local_sky.h"

#include <cmath>
#include <numeric>
#include <span>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

using Reduction = double (*)(std::span<const double>);

double finiteMean(std::span<const double> values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    sum += value;
    ++count;
  }
  return count > 0 ? sum / count : NAN;
}

double finiteLeast(std::span<const double> values) {
  double least = HUGE_VAL;
  for (const double value : values) least = value < least ? value : least;
  return least;
}

// Reduces each value's neighbours in its row and transposes, so two calls cover a square.
Array<double> overRows(const Array<double>& values, Index reach, Reduction reduce) {
  const Shape& shape = values.shape();
  Array<double> result(Shape{shape.height, shape.width, shape.depth, shape.channels});
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const double* row = values.data() + line * shape.width;
      for (Index x = 0; x < shape.width; ++x) {
        result(line % shape.height, x, line / shape.height) = reduce(
            {row + std::max<Index>(x - reach, 0), row + std::min(x + reach + 1, shape.width)});
      }
    }
  });
  return result;
}

Array<double> overSquares(const Array<double>& values, Index reach, Reduction reduce) {
  return overRows(overRows(values, reach, reduce), reach, reduce);
}

// The side of the flat box with the same Σ k² as the PSF's middle slice: 1.5 FWHM of a Gaussian.
double widthOf(const Array<double>& psf) {
  const double* first = psf.row(0, psf.shape().depth / 2);
  const double* last = first + psf.shape().width * psf.shape().height;
  const double squares = std::inner_product(first, last, first, 0.0);
  return squares > 0 ? std::accumulate(first, last, 0.0) / std::sqrt(squares) : 1;
}

Index reachOf(const Array<double>& psf) {
  return std::max<Index>(std::lround(1.4 * widthOf(psf)), 3);
}

}  // namespace

Array<double> localSky(const Array<double>& data, const Array<double>& psf, double least) {
  const Index reach = reachOf(psf);
  // Each minimum in the last mean covers the centre pixel, so the sky stays under the 3 × 3 mean.
  Array<double> sky = overSquares(data, 1, finiteMean);
  sky = overSquares(sky, reach, finiteLeast);
  sky = overSquares(sky, reach, finiteMean);
  for (double& level : sky) level = std::fmax(level, least);
  return sky;
}

void restoreFlux(Array<double>& picture, const Array<double>& sky, const Array<double>& residual,
                 const Array<double>& psf) {
  const Index reach = reachOf(psf);
  Array<double> light(picture.shape());
  for (Index i = 0; i < light.size(); ++i) light[i] = std::max(picture[i] - sky[i], 0.0);
  // With the mean K over a square, light · K(K residual / K light) has the residual's sum.
  Array<double> share = overSquares(light, reach, finiteMean);
  const Array<double> missing = overSquares(residual, reach, finiteMean);
  for (Index i = 0; i < share.size(); ++i) {
    share[i] = share[i] > 0 ? std::clamp(missing[i] / share[i], -1.0, 1.0) : NAN;
  }
  share = overSquares(share, reach, finiteMean);
  for (Index i = 0; i < light.size(); ++i) {
    if (std::isfinite(share[i])) picture[i] += share[i] * light[i];
  }
}

}  // namespace proxlens
