#include "core/blind/kernel/periodic_plane.h"

#include <cmath>
#include <numbers>

#include "core/operators/boundary.h"

namespace proxlens {

PeriodicPlane::PeriodicPlane(const Shape& shape)
    : shape_(shape), fourier_(shape), laplacian_(fourier_.spectrumShape()) {
  const auto along = [](Index frequency, Index length) {
    return static_cast<float>(2 - 2 * std::cos(2 * std::numbers::pi * frequency / length));
  };
  const Index columns = laplacian_.shape().width;
  for (Index x = 0; x < columns; ++x) laplacian_[x] = along(x, shape.width);
  for (Index y = 1; y < shape.height; ++y) {
    const float down = along(y, shape.height);
    for (Index x = 0; x < columns; ++x) laplacian_(x, y) = laplacian_[x] + down;
  }
}

Spectrum PeriodicPlane::forward(const Array<float>& plane) const {
  // Several times quicker than the constructor, which copies a complex value into each place.
  Spectrum spectrum;
  spectrum.reshape(laplacian_.shape());
  fourier_.forward(plane, spectrum);
  return spectrum;
}

Array<float> PeriodicPlane::inverse(Spectrum spectrum) const {
  Array<float> plane(shape_);
  fourier_.inverse(spectrum, plane);
  return plane;
}

Array<float> PeriodicPlane::aboutOrigin(Spectrum spectrum, Index side) const {
  const Array<float> plane = inverse(std::move(spectrum));
  Array<float> square(Shape{side, side});
  for (Index y = 0; y < side; ++y) {
    const float* row = plane.row(wrapped(y - side / 2, shape_.height));
    for (Index x = 0; x < side; ++x) square(x, y) = row[wrapped(x - side / 2, shape_.width)];
  }
  return square;
}

void PeriodicPlane::gradients(const Array<float>& plane, Array<float>& field, Index first) const {
  const Index last = shape_.width - 1;
  for (Index y = 0; y < shape_.height; ++y) {
    const float* row = plane.row(y);
    const float* below = plane.row((y + 1) % shape_.height);
    float* right = field.row(y, 0, first);
    float* down = field.row(y, 0, first + 1);
    for (Index x = 0; x < last; ++x) right[x] = row[x + 1] - row[x];
    right[last] = row[0] - row[last];
    for (Index x = 0; x <= last; ++x) down[x] = below[x] - row[x];
  }
}

Array<float> PeriodicPlane::divergence(const Array<float>& field) const {
  Array<float> plane(shape_);
  for (Index y = 0; y < shape_.height; ++y) {
    const float* right = field.row(y);
    const float* down = field.row(y, 0, 1);
    const float* above = field.row(wrapped(y - 1, shape_.height), 0, 1);
    float* row = plane.row(y);
    row[0] = right[shape_.width - 1] - right[0] + above[0] - down[0];
    for (Index x = 1; x < shape_.width; ++x) row[x] = right[x - 1] - right[x] + above[x] - down[x];
  }
  return plane;
}

}  // namespace proxlens
