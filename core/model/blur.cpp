#include "core/model/blur.h"

#include <algorithm>
#include <cmath>

#include "core/operators/blur.h"

namespace proxlens {

Blur::Blur(Array<double> kernels)
    : kernels_(std::make_shared<const Array<double>>(std::move(kernels))) {}

template <class T>
std::unique_ptr<LinearOperator<T>> Blur::operatorFor(const Shape& frame, Boundary boundary) const {
  return makeBlur<T>(frame, kernels(), boundary);
}

Index Blur::reach(int axis) const {
  const Array<double>& psf = kernels();
  const Shape& shape = psf.shape();
  const Index extent = shape.extent(axis);
  const Index stride = axis == 0 ? 1 : axis == 1 ? shape.width : shape.width * shape.height;
  Index widest = 0;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    std::vector<double> light(extent / 2 + 1);
    const double* values = psf.row(0, 0, channel);
    for (Index i = 0; i < shape.voxels(); ++i) {
      light[std::abs(i / stride % extent - extent / 2)] += values[i];
    }
    Index reach = 0;
    for (double held = light[0]; held < 0.9 && reach < extent / 2;) held += light[++reach];
    widest = std::max(widest, reach);
  }
  return widest;
}

double Blur::spread(int axis) const {
  const Array<double>& psf = kernels();
  const Shape& shape = psf.shape();
  double sums[3] = {};
  for (Index i = 0; i < psf.size(); ++i) {
    const Index place = axis == 0 ? i % shape.width : i / shape.width % shape.height;
    for (int power = 0; power < 3; ++power)
      sums[power] += std::abs(psf[i]) * std::pow(place, power);
  }
  return std::sqrt(std::max(sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2), 0.0));
}

// Each weight is shared between the four coarse pixels around it, which keeps the centroid.
Blur Blur::binned(int bin) const {
  if (bin == 1) return *this;
  const Array<double>& psf = kernels();
  const auto cells = [bin](Index length) { return (length + bin - 1) / bin; };
  const Shape& fine = psf.shape();
  Array<double> coarse(Shape{2 * cells(fine.width / 2) + 1, 2 * cells(fine.height / 2) + 1,
                             fine.depth, fine.channels});
  const auto place = [bin](Index at, Index size, Index coarseSize) {
    const Index centre = size / 2;
    const Index coarseCentre = coarseSize / 2;
    return static_cast<double>(at - centre) / bin + static_cast<double>(coarseCentre);
  };
  for (Index i = 0; i < psf.size(); ++i) {
    const double x = place(i % fine.width, fine.width, coarse.shape().width);
    const double y = place(i / fine.width % fine.height, fine.height, coarse.shape().height);
    for (const double column : {std::floor(x), std::floor(x) + 1}) {
      for (const double row : {std::floor(y), std::floor(y) + 1}) {
        const double share = (1 - std::abs(x - column)) * (1 - std::abs(y - row));
        if (share <= 0) continue;
        coarse(static_cast<Index>(column), static_cast<Index>(row),
               i / (fine.width * fine.height)) += share * psf[i];
      }
    }
  }
  return coarse;
}

template std::unique_ptr<LinearOperator<float>> Blur::operatorFor(const Shape&, Boundary) const;
template std::unique_ptr<LinearOperator<double>> Blur::operatorFor(const Shape&, Boundary) const;

}  // namespace proxlens
