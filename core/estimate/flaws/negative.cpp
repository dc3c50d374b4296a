#include <fmt/format.h>

#include <numeric>

#include "core/estimate/flaws/flaw_kind.h"
#include "core/estimate/noise/noise_blocks.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

// These are set by judgement, and not fitted.
constexpr double leastNegativeBackground = 0.02;
// The constraint `sky` hugs the noise, so there it is enough that the noise dips below zero.
constexpr double leastNegativePixels = 0.2;

// How far the picture lies below zero.
struct Negatives {
  double pixels = 0;      // The share of the pixels that do.
  double background = 0;  // The share of its small squares whose mean clearly does.
};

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
    const Array<double> part = crop(values, square);
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const std::vector<double> own = finiteValues(channelsOf(part, channel));
      if (own.size() < side * side / 4) continue;
      ++squares;
      if (std::accumulate(own.begin(), own.end(), 0.0) < threshold * own.size()) ++below;
    }
  }
  return {static_cast<double>(negative) / static_cast<double>(sample.size()),
          below / std::max(squares, 1.0)};
}

std::optional<FoundFlaw> findNegativeSky(const Inspection& frame) {
  const Model& model = frame.models[0];
  const ConstraintKind kind = model.constraint.kind;
  if (frame.findings.range.low >= 0 || model.noise.countsPhotons() ||
      (kind != ConstraintKind::sky && kind != ConstraintKind::nonnegative))
    return std::nullopt;
  Negatives most;
  for (Index time = 0; time < frame.picture.header().timePoints; ++time) {
    const Negatives own = negativesOf(*frame.picture.sample(time, frame.borders).all());
    most = {std::max(most.pixels, own.pixels), std::max(most.background, own.background)};
  }
  if (most.background < leastNegativeBackground &&
      (kind != ConstraintKind::sky || most.pixels < leastNegativePixels))
    return std::nullopt;
  return FoundFlaw{
      fmt::format("The background reaches below zero, with {:.0f} % of the pixels negative.",
                  100 * most.pixels)};
}

// `nonnegative` becomes a floor that is zero but where the sky lies lower.
void allowNegativeSky(Model& model, const BrightnessChange&) {
  if (model.constraint.kind == ConstraintKind::nonnegative)
    model.constraint = {.kind = ConstraintKind::sky, .highestSky = 0};
  model.constraint.lowestSky = -HUGE_VAL;
}

}  // namespace

extern const FlawKind negativeSky{
    .key = "negative",
    .label = "Allow a sky below zero",
    .help = "The result may follow a background that has been subtracted too far.",
    .remedy = "The result follows it there, and so is not nonnegative.",
    .find = findNegativeSky,
    .allowFor = allowNegativeSky};

}  // namespace proxlens
