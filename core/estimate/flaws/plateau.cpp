#include "core/estimate/flaws/plateau.h"

#include <utility>

#include "core/estimate/noise/noise_blocks.h"
#include "core/image/image.h"

namespace proxlens {
namespace {

std::optional<Plateau> plateauOf(const Array<double>& values) {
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

}  // namespace

std::optional<Plateau> findPlateau(PieceReader& picture, const FlawMap& marks) {
  std::optional<Plateau> found;
  double top = -HUGE_VAL;
  for (Index time = 0; time < picture.header().timePoints; ++time) {
    for (const Region& region : picture.pieces()) {
      const Values values = picture.read(region, time, marks).all();
      const double high = finiteRange(*values).high;
      if (high < top || !hasPixels(*values)) continue;
      if (std::exchange(top, high) < high) found.reset();
      if (const std::optional<Plateau> own = plateauOf(*values))
        found = {top, own->pixels + found.value_or(Plateau{}).pixels};
    }
  }
  return found;
}

}  // namespace proxlens
