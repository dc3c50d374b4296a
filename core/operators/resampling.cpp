#include "core/operators/resampling.h"

#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

// In runs of a fixed length, which compilers vectorise.
template <class To, class From>
void addMultiple(To weight, const From* __restrict source, Index length, To* __restrict sums) {
  constexpr Index run = 16;
  Index x = 0;
  for (; x + run <= length; x += run) {
    for (Index i = 0; i < run; ++i) sums[x + i] += weight * source[x + i];
  }
  for (; x < length; ++x) sums[x] += weight * source[x];
}

}  // namespace

// The rows that make a new row are summed first, over the columns that are needed.
template <class To, class From>
Array<To> filtered(const Array<From>& values, const std::array<AxisFilter, 3>& filters) {
  Shape shape = values.shape();
  std::array<AxisFilter, 3> identities;
  std::array<const AxisFilter*, 3> along{};
  for (int axis = 0; axis < 3; ++axis) {
    if (filters[axis].empty()) identities[axis] = boxFilter(0, shape.extent(axis), 1);
    along[axis] = filters[axis].empty() ? &identities[axis] : &filters[axis];
    shape.extent(axis) = std::ssize(*along[axis]);
  }
  Index left = values.shape().width, right = 0;
  for (const std::vector<FilterTap>& taps : *along[0]) {
    for (const FilterTap& tap : taps) {
      left = std::min(left, tap.from);
      right = std::max(right, tap.from + 1);
    }
  }
  Array<To> result(shape);
  if (right <= left || result.empty()) return result;
  const Index work = (right - left) * std::max<Index>(std::ssize(along[1]->front()), 1);
  parallelBlocks(shape.size() / shape.width, work, [&](Index begin, Index end, int) {
    std::vector<To> sums(right - left);
    for (Index line = begin; line < end; ++line) {
      std::ranges::fill(sums, To{0});
      const Index channel = line / (shape.height * shape.depth);
      for (const FilterTap& z : (*along[2])[line / shape.height % shape.depth]) {
        for (const FilterTap& y : (*along[1])[line % shape.height]) {
          addMultiple(static_cast<To>(z.weight * y.weight),
                      values.row(y.from, z.from, channel) + left, right - left, sums.data());
        }
      }
      for (To* target = result.row(line); const std::vector<FilterTap>& taps : *along[0]) {
        To sum = 0;
        for (const FilterTap& x : taps) sum += static_cast<To>(x.weight) * sums[x.from - left];
        *target++ = sum;
      }
    }
  });
  return result;
}

Array<double> filteredAlong(const Array<double>& values, int axis, AxisFilter filter) {
  std::array<AxisFilter, 3> filters;
  filters[axis] = std::move(filter);
  return filtered<double>(values, filters);
}

AxisFilter tentFilter(const SamplePlaces& places, Index length, Beyond beyond) {
  const double reach = std::max(places.step, 1.0);
  AxisFilter filter(places.count);
  for (Index to = 0; to < places.count; ++to) {
    const double centre = places.first + static_cast<double>(to) * places.step;
    double total = 0;
    for (auto from = static_cast<Index>(std::floor(centre - reach)) + 1; from < centre + reach;
         ++from) {
      const double weight = 1 - std::abs(static_cast<double>(from) - centre) / reach;
      const bool inside = from >= 0 && from < length;
      if (inside) filter[to].push_back({from, weight});
      if (inside || beyond == Beyond::zeros) total += weight;
    }
    for (FilterTap& tap : filter[to]) tap.weight /= total;
  }
  return filter;
}

AxisFilter boxFilter(Index begin, Index length, Index bin) {
  AxisFilter filter((length + bin - 1) / bin);
  for (Index i = 0; i < length; ++i) {
    const Index count = std::min(bin, length - i / bin * bin);
    filter[i / bin].push_back({begin + i, 1 / static_cast<double>(count)});
  }
  return filter;
}

double lanczos(double x, int lobes) {
  const double angle = std::numbers::pi * x;
  if (std::abs(x) >= lobes) return 0;
  if (std::abs(angle) < 1e-9) return 1;
  return lobes * std::sin(angle) * std::sin(angle / lobes) / (angle * angle);
}

AxisFilter lanczosFilter(const SamplePlaces& places, Index length) {
  constexpr int lobes = 3;
  const double width = std::max(places.step, 1.0);
  AxisFilter filter(places.count);
  for (Index to = 0; to < places.count; ++to) {
    const double centre = places.first + static_cast<double>(to) * places.step;
    double total = 0;
    for (auto from = static_cast<Index>(std::floor(centre - lobes * width)) + 1;
         from < centre + lobes * width; ++from) {
      filter[to].push_back({std::clamp<Index>(from, 0, length - 1),
                            lanczos((static_cast<double>(from) - centre) / width, lobes)});
      total += filter[to].back().weight;
    }
    for (FilterTap& tap : filter[to]) tap.weight /= total;
  }
  return filter;
}

Array<float> smoothedPlanes(const Array<float>& values, double deviation) {
  const auto reach = static_cast<Index>(std::ceil(3 * deviation));
  std::vector<double> bell(reach + 1);
  for (Index i = 0; i <= reach; ++i) bell[i] = std::exp(-std::pow(i / deviation, 2) / 2);
  const auto along = [&](Index length) {
    AxisFilter filter(length);
    for (Index to = 0; to < length; ++to) {
      double total = 0;
      for (Index from = std::max<Index>(to - reach, 0); from <= std::min(to + reach, length - 1);
           ++from) {
        filter[to].push_back({from, bell[std::abs(from - to)]});
        total += filter[to].back().weight;
      }
      for (FilterTap& tap : filter[to]) tap.weight /= total;
    }
    return filter;
  };
  return filtered<float>(values, {along(values.shape().width), along(values.shape().height)});
}

Array<double> blockMeans(const Array<double>& values, Index bin) {
  const Shape& shape = values.shape();
  if (std::min(shape.width, shape.height) < bin)
    return Array<double>(Shape{shape.width / bin, shape.height / bin, shape.depth, shape.channels});
  const auto blocks = [bin](Index length) { return boxFilter(0, length / bin * bin, bin); };
  return filtered<double>(values, {blocks(shape.width), blocks(shape.height)});
}

Array<double> rescaled(const Array<double>& plane, double factor, const Shape& canvas) {
  const auto along = [&](int axis) {
    const Index from = plane.shape().extent(axis), to = canvas.extent(axis);
    return tentFilter({to, ((from - 1.0) - (to - 1.0) / factor) / 2, 1 / factor}, from,
                      Beyond::zeros);
  };
  return filtered<double>(plane, {along(0), along(1)});
}

template Array<double> filtered(const Array<double>&, const std::array<AxisFilter, 3>&);
template Array<double> filtered(const Array<float>&, const std::array<AxisFilter, 3>&);
template Array<float> filtered(const Array<float>&, const std::array<AxisFilter, 3>&);
template Array<float> filtered(const Array<std::uint8_t>&, const std::array<AxisFilter, 3>&);

}  // namespace proxlens
