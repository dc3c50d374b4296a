#include "core/check/examination.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/rounding.h"
#include "core/check/local_errors.h"
#include "core/check/noise_pattern.h"
#include "core/check/spectral_width.h"
#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

constexpr double stepsInAnOctave = 32;

// These were fitted on draws of the benchmark `trouble`, and on real photographs and frames.
// The sharpness of a scene of lines and edges, and of one of stars, over that of one point of
// light.
constexpr double sharpestEdges = 0.74;
constexpr double sharpestStars = 1.4;
// The skewness of x − z from which a place counts as one of stars, in part and in full.
constexpr double leastSkewness = 1.5;
constexpr double starsSkewness = 5;
constexpr double usualGrowth = 15;  // The energy of x − z over that of z − Hz.
constexpr double gentleGrowth = 6;
constexpr double mostUnexplained = 0.8;  // Of the detail.
constexpr double leastUnexplained = 0.1;
// Correlated noise has less than this share of its stated variance, and interpolation follows it.
constexpr double leastOfNoise = 0.4;
constexpr double worstPrediction = 2.5;  // Over the error of interpolation.
// The noise for a rough PSF is meant to leave strong edges partly unexplained.
constexpr double slackOfRoughPsf = 1.7;
constexpr double mostPattern = 0.35;  // Of all that the result changed.
constexpr double mostForHalfWidth = 0.03;
// These are set by judgement.
constexpr double mostFluxChange = 0.25;
// A stack gets back the light that was blurred out of its slices.
constexpr double mostFluxChangeInDepth = 3;
constexpr double leastShift = 2;  // In pixels.
constexpr double mostLost = 0.3;
constexpr Index fewestSources = 8;
constexpr double leastKept = 0.05;

// Each of these three is 1 at its limit.

// A fine grating is sharper by this measure than a point is. So the result must also show strain:
// it misses the data, or has grown far beyond it.
double sharpnessAt(const LocalErrors& place, double quietResidual, double ofPoint) {
  const double skewness = place.cubedChange / std::pow(place.change, 1.5);
  const double allowed =
      std::lerp(sharpestEdges, sharpestStars,
                std::clamp((skewness - leastSkewness) / (starsSkewness - leastSkewness), 0.0, 1.0));
  // What a gentle result leaves everywhere, such as the faintest stars of a crowded field, is
  // noise.
  const bool gentle = place.change < gentleGrowth * place.detail;
  const double noise = std::max(2 * place.noise, gentle ? 3 * quietResidual : 0);
  const double signal = place.detail - 1.5 * std::min(place.residual, noise);
  const double strain =
      std::max(place.residual / (2 * place.noise), place.change / (usualGrowth * place.detail));
  return std::min(signal / (allowed * ofPoint * place.coarser), strain);
}

// Where there is only noise, all of the detail is rightly left unexplained.
double misfitAt(const LocalErrors& place) {
  if (!(place.detail > 1e-6 * place.interpolation)) return 0;  // There is no blur.
  return std::min(place.residual / (mostUnexplained * place.detail),
                  place.residual / (4 * place.noise));
}

// The result has seen the pixel, so it would predict it no better if it were held out. In a smooth
// picture interpolation is nearly exact, so the error must also matter beside the detail.
double heldOutErrorAt(const LocalErrors& place) {
  return std::min({place.residual / (worstPrediction * place.interpolation),
                   place.residual / (leastUnexplained * place.detail),
                   place.residual / (leastOfNoise * place.noise)});
}

}  // namespace

void WeightedRatio::add(double ratio, double weight, Index x, Index y) {
  weights_[std::lround(stepsInAnOctave * std::log2(std::fmin(std::fmax(ratio, 1e-3), 1e6)))] +=
      weight;
  if (!(ratio > 1 && weight > worstWeight_)) return;
  worstWeight_ = weight;
  worst_ = {x, y};
}

double WeightedRatio::median() const {
  double rest = 0;
  for (const auto& [step, weight] : weights_) rest += weight / 2;
  for (const auto& [step, weight] : weights_) {
    rest -= weight;
    if (rest < 0) return std::exp2(static_cast<double>(step) / stepsInAnOctave);
  }
  return 0;
}

void Examination::turnTo(const Region& corner, std::optional<Index> channel) {
  corner_ = corner;
  tileChannel_ = channel;
}

void Examination::add(const Comparison& pictures, std::optional<Index> channel,
                      FunctionRef<bool(Index x, Index y)> kept) {
  Sums& sums = channels_[channel ? channel : tileChannel_];
  const std::vector<LocalErrors> places = localErrors(pictures);
  std::vector<double> residuals;
  for (const LocalErrors& place : places) {
    if (place.residual > 0) residuals.push_back(place.residual);
  }
  const double quiet = quantile(std::move(residuals), 0.35);
  const double ofPoint = sharpnessOfPoint(pictures.psf.sharpest());
  const double slack = pictures.noise.offers(Capability::roughPsf) ? slackOfRoughPsf : 1;
  // The solver's unit differs from tile to tile.
  const double unit = pictures.gain * pictures.gain;
  const double pattern = patternInPlainParts(pictures);
  const auto isKept = [&](const LocalErrors& place) { return kept(place.x, place.y); };
  const double share = static_cast<double>(std::ranges::count_if(places, isKept)) /
                       static_cast<double>(std::max<std::size_t>(places.size(), 1));
  for (const LocalErrors& place : places) {
    if (share >= leastKept && !isKept(place)) continue;
    const Index x = corner_.x + bin_ * place.x, y = corner_.y + bin_ * place.y;
    if (region_ && (x < region_->x || x >= region_->x + region_->width || y < region_->y ||
                    y >= region_->y + region_->height))
      continue;
    sums.sharpness.add(sharpnessAt(place, quiet, ofPoint), place.weight, x, y);
    sums.fit.add(misfitAt(place) / slack, place.weight, x, y);
    sums.heldOut.add(heldOutErrorAt(place) / slack, place.weight, x, y);
    sums.change += unit * place.change;
    sums.pattern += unit * pattern;
  }
  if (share > 0.5 || share < leastKept) {
    sums.photometry.add(photometryOf(pictures));
    sums.measured = true;
  }
  sums.spread = std::max({sums.spread, pictures.psf.spread(0), pictures.psf.spread(1)});
  if (namedPsf_ && share > 0.5) sums.halfWidth.push_back(preferenceForHalfWidth(pictures));
  sums.stack = pictures.psf.shape().depth > 1;
}

std::vector<Check> Examination::checks() const {
  std::vector<Check> all;
  for (const auto& one : channels_) {
    const Sums& sums = one.second;
    const auto add = [&](const char* kind, double value, double limit, const std::string& passed,
                         const std::string& failed) {
      Check& check =
          all.emplace_back(kind, roundedToDigits(value, 3), roundedToDigits(limit, 3), one.first);
      check.text = check.passed() ? passed : failed;
    };
    const auto addLocal = [&](const char* kind, const WeightedRatio& ratio, const char* passed,
                              const char* failed) {
      const auto [x, y] = ratio.worstPlace();
      add(kind, ratio.median(), 1, passed,
          fmt::format("{}, as near x = {}, y = {}.", failed, x, y));
    };
    const double halfWidth = median(sums.halfWidth) / mostForHalfWidth;
    if (halfWidth > 1 && sums.sharpness.median() <= 1) {
      add(checks::sharpness, halfWidth, 1, "",
          "The PSF is wider than the picture's spectrum allows: half its size fits that better.");
    } else {
      addLocal(checks::sharpness, sums.sharpness, "The data is no sharper than the PSF allows.",
               "The PSF is wider than the sharpest things in the picture");
    }
    addLocal(checks::fit, sums.fit, "Blurred again, the result explains the data.",
             "Blurred again, the result lacks most of the data's detail");
    addLocal(checks::heldOut, sums.heldOut,
             "The result predicts a pixel about as well as its neighbours do, or better.",
             "The result predicts a pixel far worse than its neighbours do");
    add(checks::noise, sums.change > 0 ? sums.pattern / sums.change : 0, mostPattern,
        "Plain parts have stayed plain.", "The noise of plain parts was raised into a pattern.");
    if (!sums.measured) continue;
    const Photometry& light = sums.photometry;
    const double flux = light.dataFlux > 0 ? light.fluxChange / light.dataFlux : 0;
    const std::string changed = fmt::format("The total flux changed by {:+.1f} %.", 100 * flux);
    add(checks::flux, std::abs(flux), sums.stack ? mostFluxChangeInDepth : mostFluxChange, changed,
        changed);
    const std::string moved =
        fmt::format("The picture moved by {:.1f} pixels.", bin_ * light.shift);
    add(checks::position, bin_ * light.shift, bin_ * (leastShift + sums.spread), moved, moved);
    if (bin_ > 1) continue;  // Blocks hold no single points of light.
    add(checks::sources,
        static_cast<double>(light.lost) /
            static_cast<double>(std::max(light.sources, fewestSources)),
        mostLost, "The data's peaks of light are in the result.",
        fmt::format("The result has lost {} of the data's {} peaks of light.", light.lost,
                    light.sources));
  }
  return all;
}

}  // namespace proxlens
