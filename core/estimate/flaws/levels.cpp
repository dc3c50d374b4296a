#include "core/estimate/flaws/levels.h"

#include <span>

#include "core/estimate/noise/noise_blocks.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"

namespace proxlens {

std::optional<Plateau> findPlateau(const Array<double>& values) {
  const Range range = finiteRange(values);
  const Index width = values.shape().width;
  // The pixels at the top are compared with those in a band just under it.
  const double band = 0.02 * (range.high - range.low);
  Index top = 0, touching = 0, under = 0;
  double next = range.low;
  for (Index i = 0; i < values.size(); ++i) {
    const double value = values[i];
    if (value == range.high) {
      ++top;
      if ((i >= 1 && values[i - 1] == value) || (i >= width && values[i - width] == value))
        ++touching;
    } else if (value < range.high) {
      next = std::max(next, value);
      if (value >= range.high - band) ++under;
    }
  }
  if (touching < 2 || top < 4 || !(band > 0)) return std::nullopt;
  // What one level of the band holds. With few levels, the band is the next one.
  const double levels = std::max(band / (range.high - next), 1.0);
  if (next < range.high - band) under = std::ranges::count(values, next);
  if (static_cast<double>(top) < 5 * static_cast<double>(under) / levels + 2) return std::nullopt;
  // A drawing has flat tones too, but no noise.
  std::vector<double> differences = fineDifferences(values);
  const auto flat =
      std::ranges::count_if(differences, [&](double one) { return std::abs(one) < 1e-5 * band; });
  const double share = static_cast<double>(top) / static_cast<double>(values.size());
  if (static_cast<double>(flat) > (0.5 + share / 2) * static_cast<double>(differences.size()))
    return std::nullopt;
  return Plateau{range.high, top};
}

double contrastOf(const Array<double>& values) {
  double count = 0, mean = 0, squares = 0;
  for (const double value : finiteValues(values, sparseStride(values.size()))) {
    const double change = value - mean;
    mean += change / ++count;
    squares += change * (value - mean);
  }
  return std::sqrt(squares / std::max(count, 1.0));
}

Negatives negativesOf(const Array<double>& values) {
  const std::vector<double> sample = finiteValues(values, sparseStride(values.size()));
  const auto negative = std::ranges::count_if(sample, [](double value) { return value < 0; });
  if (negative == 0) return {};

  // The mean of a square has a sixteenth of a pixel's noise, so chance does not take it this low.
  constexpr Index side = 16;
  const double threshold = -0.5 * robustDeviation(fineDifferences(values)) -
                           1e-3 * finiteRange(values).magnitude() / side;
  const Shape& shape = values.shape();
  double below = 0, squares = 0;
  for (const Region& square :
       windowsOver(shape, {std::min(side, shape.width), std::min(side, shape.height)})) {
    for (Index channel = 0; channel < shape.channels; ++channel) {
      double sum = 0, count = 0;
      for (Index y = 0; y < square.height; ++y) {
        for (const double value :
             std::span(values.row(square.y + y, square.z, channel) + square.x, square.width)) {
          if (!std::isfinite(value)) continue;
          sum += value;
          ++count;
        }
      }
      if (count < side * side / 4.0) continue;
      ++squares;
      if (sum < threshold * count) ++below;
    }
  }
  return {static_cast<double>(negative) / static_cast<double>(sample.size()),
          below / std::max(squares, 1.0)};
}

}  // namespace proxlens
