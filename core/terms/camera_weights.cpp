#include "core/terms/camera_weights.h"

#include <cmath>
#include <vector>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

// The standard deviation of the PSF's light along an axis.
double spreadAlong(const Array<double>& psf, int axis) {
  const Shape& shape = psf.shape();
  double sums[3] = {};
  for (Index i = 0; i < psf.size(); ++i) {
    const Index place = axis == 0 ? i % shape.width : i / shape.width % shape.height;
    for (int power = 0; power < 3; ++power)
      sums[power] += std::abs(psf[i]) * std::pow(place, power);
  }
  return std::sqrt(std::max(sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2), 0.0));
}

// The count, sum and sum of squares of the known values in some box.
struct Moments {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(const Moments& other, double sign) {
    count += sign * other.count;
    sum += sign * other.sum;
    squares += sign * other.squares;
  }
  double variance() const { return count > 1 ? (squares - sum * sum / count) / count : 0; }
};

// Calls take(x, y, variance) with that of the box around each pixel of a plane, by running sums.
template <class T, class Take>
void forLocalVariances(const T* plane, const Shape& shape, Index across, Index down,
                       const Take& take) {
  std::vector<Moments> columns(shape.width);
  const auto addRow = [&](Index y, double sign) {
    if (y < 0 || y >= shape.height) return;
    for (Index x = 0; x < shape.width; ++x) {
      const double value = plane[y * shape.width + x];
      if (!std::isnan(value)) columns[x].add({1, value, value * value}, sign);
    }
  };
  for (Index y = -down; y < shape.height; ++y) {
    addRow(y + down, 1);
    addRow(y - down - 1, -1);
    Moments box;
    for (Index x = -across; y >= 0 && x < shape.width; ++x) {
      if (x + across < shape.width) box.add(columns[x + across], 1);
      if (x - across > 0) box.add(columns[x - across - 1], -1);
      if (x >= 0) take(y * shape.width + x, std::max(box.variance(), 0.0));
    }
  }
}

}  // namespace

template <class T>
Array<T> cameraWeights(const Array<T>& data, const Array<double>& psf, const Noise& noise) {
  const Shape& shape = data.shape();
  const auto reach = [&](int axis) { return std::lround(1.5 * spreadAlong(psf, axis)) + 1; };
  const Index across = reach(0);
  const Index down = reach(1);
  const double doubt = noise.sigma > 0 ? std::pow(noise.distrust / noise.sigma, 2) : 0;
  Array<T> weights(shape);
  parallelFor(shape.depth * shape.channels, [&](Index plane, int) {
    const T* values = data.row(0, plane);
    T* result = weights.row(0, plane);
    forLocalVariances(values, shape, across, down, [&](Index i, double contrast) {
      const double slope = noise.relativeDeviation(values[i]);
      result[i] =
          std::isnan(values[i]) ? 0 : static_cast<T>(1 / (slope + doubt * contrast / slope));
    });
  });
  return weights;
}

template Array<float> cameraWeights(const Array<float>&, const Array<double>&, const Noise&);
template Array<double> cameraWeights(const Array<double>&, const Array<double>&, const Noise&);

}  // namespace proxlens
