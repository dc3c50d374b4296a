#include "core/check/photometry.h"

#include <algorithm>
#include <cmath>

#include "core/model/noises/noise_kind.h"

namespace proxlens {
namespace {

// Set by judgement.
constexpr double sourceDeviations = 8;

void measureFlux(const Comparison& pictures, Photometry& sums) {
  for (Index i = 0; i < pictures.data.size(); ++i) {
    sums.dataFlux += std::abs(pictures.data[i]);
    if (!std::isnan(pictures.result[i])) sums.fluxChange += pictures.result[i] - pictures.data[i];
  }
  sums.dataFlux *= pictures.gain;
  sums.fluxChange *= pictures.gain;
}

// A blur moves every source's centroid by that of its kernel, and a restoration moves it back.
double shiftUnder(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  double x = 0, y = 0;
  for (Index i = 0; i < psf.size(); ++i) {
    const Index column = i % shape.width - shape.width / 2;
    const Index row = i / shape.width % shape.height - shape.height / 2;
    x += psf[i] * static_cast<double>(column);
    y += psf[i] * static_cast<double>(row);
  }
  return std::hypot(x, y) / static_cast<double>(shape.channels);
}

void countSources(const Comparison& pictures, Photometry& sums) {
  const Shape& shape = pictures.data.shape();
  const VarianceCurve variance = varianceOf(pictures.noise);
  const float* z = pictures.data.data();
  const Index width = shape.width;
  for (Index line = 0; line < shape.height * shape.depth; ++line) {
    if (line % shape.height == 0 || (line + 1) % shape.height == 0) continue;
    for (Index i = line * width + 1; i < (line + 1) * width - 1; ++i) {
      if (!(z[i] > std::max({z[i - 1], z[i + 1], z[i - width], z[i + width]}))) continue;
      const auto above = [&](Index at) { return z[at] - pictures.once[at]; };
      // A hot pixel has no light in its neighbours.
      if (above(i) <= 0 || above(i - 1) + above(i + 1) + above(i - width) + above(i + width) <= 0 ||
          std::isnan(pictures.result[i]) ||
          std::pow(above(i) / sourceDeviations, 2) <= variance(z[i] + pictures.noise.background))
        continue;
      ++sums.sources;
      // One more blur about halves a point of light.
      if (pictures.prediction[i] < pictures.once[i]) ++sums.lost;
    }
  }
}

}  // namespace

void Photometry::add(const Photometry& other) {
  dataFlux += other.dataFlux;
  fluxChange += other.fluxChange;
  shift = std::max(shift, other.shift);
  sources += other.sources;
  lost += other.lost;
}

Photometry photometryOf(const Comparison& pictures) {
  Photometry sums{.shift = shiftUnder(pictures.psf.kernels())};
  measureFlux(pictures, sums);
  countSources(pictures, sums);
  return sums;
}

}  // namespace proxlens
