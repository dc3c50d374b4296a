#pragma once

#include <array>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

struct FilterTap {
  Index from;
  double weight;
};
// For each new sample along an axis, the old ones that are summed. Empty for an axis that stays.
using AxisFilter = std::vector<std::vector<FilterTap>>;

// Each channel through a filter along x, y and z. The sums are taken in the result's type.
template <class To, class From>
Array<To> filtered(const Array<From>& values, const std::array<AxisFilter, 3>& filters);
Array<double> filteredAlong(const Array<double>& values, int axis, AxisFilter filter);

// Where the new samples lie, in old ones.
struct SamplePlaces {
  Index count;
  double first;
  double step;
};
// Those of a picture at `scale` times its size, whose edge lies before the old sample `begin`.
inline SamplePlaces placesAtScale(Index count, double scale, Index begin = 0) {
  return {count, static_cast<double>(begin) + 0.5 / scale - 0.5, 1 / scale};
}

// What a filter finds beyond the ends of an axis. Without anything there it averages the rest.
enum class Beyond { nothing, zeros };

// Linear interpolation on an axis of this length. It widens where it shrinks, and so does not
// alias.
AxisFilter tentFilter(const SamplePlaces& places, Index length, Beyond beyond);
// The means of blocks of `bin` among `length` samples from `begin` on. The last may be shorter.
AxisFilter boxFilter(Index begin, Index length, Index bin);
// sinc(x) sinc(x / lobes) within that many lobes, and 0 beyond.
double lanczos(double x, int lobes);
// Interpolation by three such lobes. It widens where it shrinks, and repeats the axis's ends.
AxisFilter lanczosFilter(const SamplePlaces& places, Index length);

// Each plane through a Gaussian of this deviation, in samples. Near an edge it averages the rest.
Array<float> smoothedPlanes(const Array<float>& values, double deviation);

// The means of whole blocks of bin × bin pixels.
Array<double> blockMeans(const Array<double>& values, Index bin);
// A plane drawn at `factor` times its scale about its middle, on a canvas of this shape.
Array<double> rescaled(const Array<double>& plane, double factor, const Shape& canvas);

}  // namespace proxlens
