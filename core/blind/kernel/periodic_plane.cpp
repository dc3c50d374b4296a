#include "core/blind/kernel/periodic_plane.h"

#include <cmath>
#include <numbers>

#include "core/operators/boundary.h"

namespace proxlens {
namespace {

FourierPlan<float> columnsPlan(Transform transform, const Shape& plane) {
  const Index columns = plane.width / 2 + 1;
  return {transform, {{plane.height, columns, columns}}, {{columns, 1, 1}}};
}

// visit(x, its place in the plane, count) on the pieces of a row that lies about the origin.
template <class Visit>
void forRuns(Index length, Index width, const Visit& visit) {
  for (Index x = 0, at = wrapped(-(length / 2), width); x < length; at = 0) {
    const Index count = std::min(length - x, width - at);
    visit(x, at, count);
    x += count;
  }
}

float* partsOf(std::complex<float>* values) {
  return reinterpret_cast<float*>(values);
}

// From the transform of a + ib to the half spectra of a and b. It has its first value at the end
// too.
void separate(const float* __restrict both, Index width, float* __restrict a, float* __restrict b) {
  for (Index k = 0; k <= width / 2; ++k) {
    const float real = both[2 * k], imaginary = both[2 * k + 1];
    const float mirrorReal = both[2 * (width - k)], mirrorImaginary = both[2 * (width - k) + 1];
    a[2 * k] = (real + mirrorReal) / 2;
    a[2 * k + 1] = (imaginary - mirrorImaginary) / 2;
    b[2 * k] = (imaginary + mirrorImaginary) / 2;
    b[2 * k + 1] = (mirrorReal - real) / 2;
  }
}

// The reverse.
void join(const float* __restrict a, const float* __restrict b, Index width,
          float* __restrict both) {
  for (Index k = 0; k <= width / 2; ++k) {
    both[2 * k] = a[2 * k] - b[2 * k + 1];
    both[2 * k + 1] = a[2 * k + 1] + b[2 * k];
  }
  for (Index k = width / 2 + 1; k < width; ++k) {
    both[2 * k] = a[2 * (width - k)] + b[2 * (width - k) + 1];
    both[2 * k + 1] = b[2 * (width - k)] - a[2 * (width - k) + 1];
  }
}

}  // namespace

PeriodicPlane::PeriodicPlane(const Shape& shape)
    : shape_(shape),
      rowForward_(Transform::forward, {{shape.width}}),
      rowInverse_(Transform::inverse, {{shape.width}}),
      columnsForward_(columnsPlan(Transform::forward, shape)),
      columnsInverse_(columnsPlan(Transform::inverse, shape)),
      laplacian_(Shape{shape.width / 2 + 1, shape.height}) {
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

Spectrum PeriodicPlane::forwardOf(FunctionRef<const float*(Index)> rowOf) const {
  const Index width = shape_.width;
  // A plane of odd height gets one more row, of zeros.
  Spectrum rows = emptySpectrum({laplacian_.shape().width, shape_.height + 1});
  Spectrum paired = emptySpectrum({width}), both = emptySpectrum({width + 1});
  const std::vector<float> zeros(width);
  for (Index y = 0; y < shape_.height; y += 2) {
    const float *a = rowOf(y), *b = y + 1 < shape_.height ? rowOf(y + 1) : nullptr;
    if (a == nullptr && b == nullptr) continue;
    if (a == nullptr) a = zeros.data();
    if (b == nullptr) b = zeros.data();
    float* parts = partsOf(paired.data());
    for (Index x = 0; x < width; ++x) {
      parts[2 * x] = a[x];
      parts[2 * x + 1] = b[x];
    }
    rowForward_(paired.data(), both.data());
    both[width] = both[0];
    separate(partsOf(both.data()), width, partsOf(rows.row(y)), partsOf(rows.row(y + 1)));
  }
  Spectrum spectrum = emptySpectrum(laplacian_.shape());
  columnsForward_(rows.data(), spectrum.data());
  return spectrum;
}

void PeriodicPlane::inverseInto(const Spectrum& spectrum,
                                FunctionRef<float*(Index)> targetOf) const {
  const Index width = shape_.width;
  Spectrum rows = emptySpectrum({laplacian_.shape().width, shape_.height + 1});
  Spectrum paired = emptySpectrum({width}), both = emptySpectrum({width});
  columnsInverse_(spectrum.data(), rows.data());
  const float scale = 1 / static_cast<float>(shape_.voxels());
  std::vector<float> unwanted(width);
  for (Index y = 0; y < shape_.height; y += 2) {
    float *a = targetOf(y), *b = y + 1 < shape_.height ? targetOf(y + 1) : nullptr;
    if (a == nullptr && b == nullptr) continue;
    if (a == nullptr) a = unwanted.data();
    if (b == nullptr) b = unwanted.data();
    join(partsOf(rows.row(y)), partsOf(rows.row(y + 1)), width, partsOf(both.data()));
    rowInverse_(both.data(), paired.data());
    const float* parts = partsOf(paired.data());
    for (Index x = 0; x < width; ++x) {
      a[x] = scale * parts[2 * x];
      b[x] = scale * parts[2 * x + 1];
    }
  }
}

Spectrum PeriodicPlane::forward(const Array<float>& planes, Index channel) const {
  return forwardOf([&](Index y) { return planes.row(y, 0, channel); });
}

void PeriodicPlane::inverse(const Spectrum& spectrum, Array<float>& planes, Index channel) const {
  inverseInto(spectrum, [&](Index y) { return planes.row(y, 0, channel); });
}

Array<float> PeriodicPlane::inverse(const Spectrum& spectrum) const {
  Array<float> plane(shape_);
  inverse(spectrum, plane, 0);
  return plane;
}

Spectrum PeriodicPlane::transfer(const Array<float>& kernel) const {
  const Shape& size = kernel.shape();
  Array<float> rows(Shape{shape_.width, std::min(size.height, shape_.height)});
  for (Index y = 0; y < size.height; ++y) {
    float* row = rows.row(y % shape_.height);
    forRuns(size.width, shape_.width, [&](Index x, Index at, Index count) {
      for (Index i = 0; i < count; ++i) row[at + i] += kernel(x + i, y);
    });
  }
  return forwardOf([&](Index y) -> const float* {
    const Index own = (y + size.height / 2) % shape_.height;
    return own < rows.shape().height ? rows.row(own) : nullptr;
  });
}

Array<float> PeriodicPlane::aboutOrigin(const Spectrum& spectrum, Index side) const {
  Array<float> rows(Shape{shape_.width, std::min(side, shape_.height)});
  inverseInto(spectrum, [&](Index y) {
    const Index own = (y + side / 2) % shape_.height;
    return own < rows.shape().height ? rows.row(own) : nullptr;
  });
  Array<float> square(Shape{side, side});
  for (Index y = 0; y < side; ++y) {
    const float* row = rows.row(y % shape_.height);
    forRuns(side, shape_.width,
            [&](Index x, Index at, Index count) { std::copy_n(row + at, count, &square(x, y)); });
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
