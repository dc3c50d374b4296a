#include <fmt/format.h>

#include "core/estimate/flaws/flaw_kind.h"

namespace proxlens {
namespace {

// The contrast of the dimmest time point over the brightest. It is set by judgement.
constexpr double leastFading = 0.7;

std::optional<FoundFlaw> findFading(const Inspection& frame) {
  const ImageHeader& header = frame.picture.header();
  double least = 1;
  for (Index channel = 0; channel < std::ssize(frame.models); ++channel) {
    if (frame.models[channel].prior.absent()) continue;
    Range contrasts{HUGE_VAL, 0};
    for (Index time = 0; time < header.timePoints; ++time) {
      const double contrast = frame.findings.contrasts[time * header.shape.channels + channel];
      if (contrast > 0)
        contrasts = {std::min(contrasts.low, contrast), std::max(contrasts.high, contrast)};
    }
    if (contrasts.high > 0) least = std::min(least, contrasts.low / contrasts.high);
  }
  if (least > leastFading) return std::nullopt;
  return FoundFlaw{fmt::format(
      "The dimmest time point has {:.2g} % of the contrast of the brightest, as after bleaching.",
      100 * least)};
}

void followBrightness(Model& model, const BrightnessChange& change) {
  if (change.own.span > 0) model.prior = followingBrightness(model, change.reference, change.own);
}

}  // namespace

extern const FlawKind fadingSeries{.key = "fading",
                                   .label = "Follow bleaching",
                                   .help = "The weight of each time point follows its brightness.",
                                   .remedy = "The weight of each follows its brightness.",
                                   .find = findFading,
                                   .allowFor = followBrightness,
                                   .needsBrightness = true};

}  // namespace proxlens
