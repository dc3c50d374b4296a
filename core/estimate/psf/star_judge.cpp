#include "core/estimate/psf/star_judge.h"

#include <cmath>

#include "core/estimate/plane.h"
#include "core/estimate/psf/seeing_fit.h"
#include "core/estimate/psf/star_shape.h"

namespace proxlens {
namespace {

// More than Jupiter has bright moons.
constexpr std::ptrdiff_t convincingTwins = 5;
// The FWHM of a Moffat PSF over the σ of the Gaussian that matches it, for β near 3.
constexpr double seeingOverSigma = 2.1;
// The other limits here were set on simulated fields. Pixels show no shape in a spot of less than
// this σ, and hardly anything is narrower.
constexpr double coarseSigma = 0.9;
constexpr double clearError = 0.02;  // Of a shape that the noise leaves in no doubt.

struct ShapedSpot {
  Star star;
  StarShape shape;
};

std::vector<ShapedSpot> withShapes(const std::vector<Star>& spots, const Array<double>& grey,
                                   std::size_t most) {
  std::vector<ShapedSpot> shaped;
  for (std::size_t i = 0; i < std::min(spots.size(), most); ++i)
    shaped.push_back({spots[i], shapeOf(grey, spots[i])});
  return shaped;
}

// Itself included.
std::ptrdiff_t twinsOf(const ShapedSpot& spot, const std::vector<ShapedSpot>& all) {
  return std::ranges::count_if(all, [&](const ShapedSpot& other) {
    const StarShape &a = spot.shape, &b = other.shape;
    const double error = 2 * std::hypot(a.error, b.error);
    return a.standsAlone() && b.standsAlone() &&
           std::abs(other.star.width() / spot.star.width() - 1) < 0.07 + error &&
           std::hypot(a.stretch - b.stretch, a.shear - b.shear) < 0.08 + 2 * error;
  });
}

Star unbinned(Star star, Index bin) {
  for (int axis = 0; axis < 2; ++axis) {
    star.centre[axis] = (star.centre[axis] + 0.5) * bin - 0.5;
    star.sigma[axis] *= bin;
  }
  return star;
}

}  // namespace

std::vector<Star> StarJudge::starsAmong(std::vector<Star> spots, const std::vector<Star>& alike,
                                        const Array<double>& seen, Index bin) {
  if (seen.shape().depth > 1) return spots;
  const auto wasRefused = [&](const Star& spot) {
    const Position place = unbinned(spot, bin).centre;
    return std::ranges::any_of(refused_, [&](const Star& other) {
      return std::hypot(other.centre[0] - place[0], other.centre[1] - place[1]) <
             2 * other.width() + bin;
    });
  };
  std::erase_if(spots, wasRefused);

  // Only stars are all of one shape, which may then be any: trailed, out of focus or stretched.
  const std::vector<ShapedSpot> typical = withShapes(alike, seen, 12);
  if (std::ranges::any_of(typical, [&](const ShapedSpot& spot) {
        return twinsOf(spot, typical) >= std::max(convincingTwins, std::ssize(typical) / 2);
      }))
    return spots;

  // Otherwise each must look like a star, and be as sharp as anything in the picture.
  const std::vector<ShapedSpot> all = withShapes(spots, seen, spots.size());
  for (const auto& [star, shape] : all) {
    if (!shape.standsAlone() || shape.error > clearError || shape.hasStarProfile() ||
        star.width() < coarseSigma)
      continue;
    ++galaxies_;
    narrowestGalaxy_ = std::min(narrowestGalaxy_, star.width() * bin);
  }
  const auto looksRight = [&](const ShapedSpot& spot) {
    // Below a brighter spot that is no star, one too faint to show its shape is likely another.
    if (bin == 1 && spot.shape.error > 2 * clearError && !all.front().shape.hasStarProfile())
      return false;
    if (galaxies_ > 1 && spot.star.width() * bin > 1.05 * narrowestGalaxy_) return false;
    if (spot.shape.error < clearError && twinsOf(spot, all) > (galaxies_ > 3 ? 2 : 1)) return true;
    return galaxies_ > 1 ? spot.shape.isSurelyStar() : spot.shape.hasStarProfile();
  };
  std::vector<Star> stars;
  for (const ShapedSpot& spot : all) {
    const Star own = unbinned(spot.star, bin);
    const bool coarse = bin == 1 && own.width() < coarseSigma &&
                        (galaxies_ <= 1 || spot.shape.error < 2 * clearError);
    bool star = spot.shape.standsAlone() && (coarse || looksRight(spot));
    if (star && !coarse) {
      if (!widest_) widest_ = widestSeeing(greyOf(data_));
      // Binning itself widens a star.
      const double sigma =
          std::sqrt(std::max(std::pow(own.width(), 2) - (bin * bin - 1) / 12.0, 0.0));
      star = seeingOverSigma * sigma * (1 - 2 * spot.shape.error) <
             *widest_ * (galaxies_ > 1 ? 0.87 : 1);
    }
    if (star) {
      stars.push_back(spot.star);
    } else if (spot.shape.error < 0.05) {
      refused_.push_back(own);
    }
  }
  return stars;
}

}  // namespace proxlens
