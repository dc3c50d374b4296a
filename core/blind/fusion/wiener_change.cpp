#include "core/blind/fusion/wiener_change.h"

#include <cmath>
#include <numbers>

#include "core/psf/shapes.h"

namespace proxlens {

Kernel softDisc(double radius) {
  const Index half = static_cast<Index>(1.5 * radius) + 3;
  Array<double> disc(Shape{2 * half + 1, 2 * half + 1});
  for (Index y = -half; y <= half; ++y) {
    for (Index x = -half; x <= half; ++x)
      disc(half + x, half + y) = 1 - std::tanh((std::hypot(x, y) - radius) / (0.45 + 0.1 * radius));
  }
  return Kernel(normalised(std::move(disc)));
}

Array<float> wienerChange(const Kernel& kernel, const PeriodicPlane& plane) {
  // Fitted on simulated scenes with depth, and fixed by the training.
  constexpr double smoothing = 0.007, damping = 0.12;
  const Index half = sideOf(kernel) / 2;
  double xx = 0, xy = 0, yy = 0;
  for (Index y = -half; y <= half; ++y) {
    for (Index x = -half; x <= half; ++x) {
      const double light = kernel(half + x, half + y);
      xx += light * x * x;
      xy += light * x * y;
      yy += light * y * y;
    }
  }
  const Spectrum transfer = plane.transfer(kernel);
  const Shape& shape = plane.shape();
  Array<float> filter(transfer.shape());
  for (Index y = 0; y < shape.height; ++y) {
    const double down = static_cast<double>(2 * y < shape.height ? y : y - shape.height) /
                        static_cast<double>(shape.height);
    for (Index x = 0; x < filter.shape().width; ++x) {
      const double across = static_cast<double>(x) / static_cast<double>(shape.width);
      // For a streak of length L it is (π L f)².
      const double phase = 12 * std::numbers::pi * std::numbers::pi *
                           (xx * across * across + 2 * xy * across * down + yy * down * down);
      const double gain = transfer(x, y).real();
      const double penalty =
          smoothing * plane.laplacian()(x, y) + damping * phase / ((1 + phase) * (1 + phase));
      filter(x, y) = static_cast<float>(gain / (gain * gain + penalty) - 1);
    }
  }
  return filter;
}

Array<float> filteredBy(const Array<float>& filter, const Spectrum& spectrum,
                        const PeriodicPlane& plane) {
  Spectrum product = spectrum;
  for (Index i = 0; i < product.size(); ++i) product[i] *= filter[i];
  return plane.inverse(product);
}

}  // namespace proxlens
