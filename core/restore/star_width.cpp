#include "core/restore/star_width.h"

#include <fmt/format.h>

#include "core/base/rounding.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/statistics.h"
#include "core/operators/blur.h"
#include "core/psf/catalogue.h"
#include "core/psf/shapes.h"
#include "core/recipe/flaws.h"

namespace proxlens {
namespace {

constexpr double fullWidthOverSigma = 2.35482;
// These are set by judgement. A star looks round from this width on.
constexpr double leastRoundWidth = 1.6;
constexpr double usualShare = 0.4;      // Of the width in the data.
constexpr double greatestShare = 0.55;  // Where the stars are too narrow to be round anyway.

}  // namespace

std::optional<Reasoned<double>> roundStarWidth(const Recipe& request, const Recipe& plan,
                                               const Blur& psf) {
  if (request.starWidth || !isLeftOpen(request) ||
      !std::ranges::all_of(plan.channels, isFromStars, &ChannelRecipe::psf))
    return std::nullopt;
  double seeing = HUGE_VAL;
  for (Index channel = 0; channel < psf.shape().channels; ++channel)
    seeing = std::fmin(seeing, fullWidthOf(psf.kernels(), channel));
  if (!std::isfinite(seeing)) return std::nullopt;
  return Reasoned<double>{
      roundedToDigits(std::clamp(leastRoundWidth, usualShare * seeing, greatestShare * seeing), 3),
      {"round-stars",
       fmt::format(
           "The stars are {:.2g} pixels wide. Restored to points, they would look like squares.",
           seeing)}};
}

void widenStars(Array<double>& picture, double width) {
  // A narrower Gaussian is one pixel, to the last bit.
  if (width < 0.01) return;
  const Array<double> sharp = picture;
  makeBlur<double>(sharp.shape(), gaussianPsf(width / fullWidthOverSigma), Boundary::reflective)
      ->apply(sharp, picture);
}

std::string describe(const std::vector<UsedStar>& stars) {
  std::vector<double> before, after;
  for (const UsedStar& star : stars) {
    if (!std::isfinite(star.widthBefore + star.widthAfter)) continue;
    before.push_back(star.widthBefore);
    after.push_back(star.widthAfter);
  }
  if (before.empty()) return {};
  return fmt::format("The PSF is from {} star{}, whose FWHM went from {:.2f} to {:.2f} pixels.",
                     stars.size(), stars.size() == 1 ? "" : "s", median(before), median(after));
}

void measureStars(std::vector<UsedStar>& stars, const Image& data, const Image& restored) {
  for (UsedStar& star : stars) {
    const Index channel = star.time * data.channels() + (data.colour ? 1 : 0);
    star.widthBefore = fullWidthAt(data.pixels, star.centre, channel);
    star.widthAfter = fullWidthAt(restored.pixels, star.centre, channel);
  }
}

}  // namespace proxlens
