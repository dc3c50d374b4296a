#include "core/estimate/flaws/crowding.h"

#include "core/estimate/flaws/flaw_kind.h"
#include "core/estimate/noise/noise_blocks.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"

namespace proxlens {
namespace {

// Noise gives 1, and sparse stars hardly more. This is set by judgement, and not fitted.
constexpr double leastLopsidedness = 1.7;
constexpr Index side = 12;
constexpr std::size_t mostSquares = 600;

// The finite values of some of the squares that cover the first slice.
std::vector<std::vector<double>> squaresOf(const Array<double>& values) {
  const Shape plane{values.shape().width, values.shape().height};
  if (std::min(plane.width, plane.height) < 2 * side) return {};
  const std::vector<Region> all = windowsOver(plane, {side, side});
  std::vector<std::vector<double>> squares;
  for (std::size_t i = 0; i < all.size(); i += (all.size() / mostSquares) | 1) {
    std::vector<double> square;
    for (Index place = 0; place < side * side; ++place) {
      const double value =
          values(all[i].x + place % side, all[i].y + place / side, 0, values.shape().channels / 2);
      if (std::isfinite(value)) square.push_back(value);
    }
    if (std::ssize(square) < side * side * 3 / 4) continue;
    std::ranges::sort(square);
    squares.push_back(std::move(square));
  }
  return squares;
}

double rank(const std::vector<double>& sorted, double share) {
  return sorted[static_cast<std::size_t>(share * static_cast<double>(sorted.size()))];
}

// Whether narrow stars cover so much of the first slice that hardly any sky is plain. Its finest
// detail is then lopsided, with peaks that are much higher than its dips are deep; noise is not.
bool isCrowded(const Array<double>& values) {
  std::vector<double> ratios;
  for (std::vector<double>& square : squaresOf(values)) {
    const double middle = rank(square, 0.5), above = rank(square, 0.84) - middle,
                 below = middle - rank(square, 0.16);
    // A few counts of photons are lopsided too, but take few levels.
    const auto levels = std::unique(square.begin(), square.end()) - square.begin();
    ratios.push_back(levels > side * side / 4 && below > 0 ? above / below : 1);
  }
  // The wings of wide stars are lopsided as well, but smooth: their neighbouring pixels are alike.
  return median(std::move(ratios)) > leastLopsidedness &&
         robustDeviation(fineDifferences(values)) > noiseBetweenStars(values);
}

std::optional<FoundFlaw> findCrowding(const Inspection& frame) {
  const Shape part = partShape(frame.picture.header());
  if (!frame.ofStars || part.depth > 1 ||
      !isCrowded(*frame.picture.sample(frame.time, frame.borders).of({0, part.channels})))
    return std::nullopt;
  return FoundFlaw{"The field is so crowded with stars that no sky is plain."};
}

}  // namespace

const FlawKind crowdedField{.key = "crowding",
                            .label = "Allow for a crowded field",
                            .help = "Stars that leave no plain sky are not taken for noise.",
                            .remedy = "The noise was measured in the darkest pixels between them.",
                            .stage = FlawKind::Stage::beforeBlur,
                            .find = findCrowding};

double noiseBetweenStars(const Array<double>& values) {
  std::vector<double> gaps;
  // These two ranks of a normal distribution lie 0.77 deviations apart.
  for (const std::vector<double>& square : squaresOf(values))
    gaps.push_back((rank(square, 0.1) - rank(square, 0.02)) / 0.77);
  return std::max(quantile(std::move(gaps), 0.3), 1e-5 * finiteRange(values).magnitude());
}

}  // namespace proxlens
