#include "core/estimate/psf/seeing_fit.h"

#include <cmath>
#include <numbers>

#include "core/array/parallel.h"
#include "core/base/rounding.h"
#include "core/estimate/plane.h"
#include "core/estimate/psf/limb_fit.h"
#include "core/estimate/psf/spectrum.h"
#include "core/estimate/statistics.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

// The share of a fitted width that is taken. Both were set on simulated planets, lunar ground,
// nebulae and galaxies.
constexpr double shareOfLimbWidth = 0.95;
constexpr double shareOfSpectrumWidth = 0.85;
// The spectrum cannot tell the wings from the scene. This β has a transfer function in closed form.
constexpr double spectrumBeta = 3.5;
constexpr double leastSeeing = 0.7;

// PowerSpectrum expects a scene whose power falls as this power of the frequency. That of points
// of light does not fall at all, which leaves the most to the blur.
constexpr double usualFall = 2.5;
enum class Scenery { extended, points };

// The least and the greatest FWHM that explain the power spectrum about as well as any.
Range widthsOfSpectrum(const Array<double>& plane, Scenery scenery) {
  const PowerSpectrum spectrum(crop(plane, informativeRegion(plane, 1024, 8)), 2000);
  std::vector<double> widths{leastSeeing};
  while (widths.back() < std::min(spectrum.side() / 6.0, 30.0))
    widths.push_back(1.07 * widths.back());
  std::vector<double> misfits(widths.size());
  parallelFor(std::ssize(widths), [&](Index i, int) {
    const double scale = std::numbers::pi * widths[i] / std::sqrt(std::exp2(1 / spectrumBeta) - 1);
    misfits[i] = spectrum.misfit([&](Frequency frequency) {
      const double radius = std::hypot(frequency.x, frequency.y), z = scale * radius;
      return (scenery == Scenery::points ? std::pow(radius, usualFall) : 1) *
                 std::pow((1 + z + z * z / 3) * std::exp(-z), 2) +
             1e-30;
    });
  });
  const double allowed = 1.01 * std::ranges::min(misfits) + 0.001;
  Range range{HUGE_VAL, leastSeeing};
  for (std::size_t i = 0; i < widths.size(); ++i) {
    if (misfits[i] <= allowed) range = {std::min(range.low, widths[i]), widths[i]};
  }
  return range.low <= range.high ? range : Range{leastSeeing, HUGE_VAL};
}

std::optional<Seeing> seeingOfLimb(const Array<double>& plane) {
  const std::optional<Planet> planet = findPlanet(plane);
  return planet ? fitLimb(plane, *planet) : std::nullopt;
}

// The air shifts the colours against each other, so their mean would show too wide a blur.
Array<double> clearestPlane(const Array<double>& data) {
  Array<double> best = channelsOf(data, data.shape().channels / 2);
  for (Index channel = 0; channel < data.shape().channels; ++channel) {
    if (channel == data.shape().channels / 2) continue;
    Array<double> other = channelsOf(data, channel);
    if (contrastOf(other) > 1.5 * contrastOf(best)) best = std::move(other);
  }
  const Shape& shape = best.shape();
  if (shape.depth == 1) return best;
  return crop(best, informativeRegion(best, std::max(shape.width, shape.height), 8));
}

}  // namespace

PsfEstimate fitSeeing(const Choice& choice, const Array<double>& data, const Progress& progress) {
  const Array<double> plane = clearestPlane(data);
  PsfEstimate estimate{.choice = choice};
  std::optional<Seeing> seeing = seeingOfLimb(plane);
  progress.report(0.5);
  const Range widths = widthsOfSpectrum(plane, Scenery::extended);
  if (seeing) {
    // A stack of the best frames has a sharp core in a wide glow. The limb shows mostly the glow,
    // and the spectrum the core, which is what would ring.
    const bool shown = widths.low > leastSeeing;
    seeing->fullWidth = std::clamp(shown ? std::sqrt(widths.low * widths.high) : HUGE_VAL,
                                   0.55 * seeing->fullWidth, shareOfLimbWidth * seeing->fullWidth);
    estimate.reason = {"limb", "It is the blur that the limb shows, taken on the narrow side."};
  } else {
    seeing = Seeing{shareOfSpectrumWidth * std::min(1.1 * widths.low, widths.high), spectrumBeta};
    estimate.reason = {"power-spectrum",
                       "No limb could be measured. It is a little narrower than the blur that "
                       "explains how the picture's power spectrum falls."};
  }
  if (!choice.number("fwhm")) {
    const double widest = choice.entry().find("fwhm")->maximum;
    estimate.choice.set("fwhm", roundedToDigits(std::min(seeing->fullWidth, widest), 3));
    if (seeing->fullWidth < 1) {
      estimate.warnings.emplace_back(
          "Hardly any blur was found in the picture. If it is blurred, give the width, as in "
          "`--psf seeing:fwhm=3`.");
    }
  }
  if (!choice.number("beta")) estimate.choice.set("beta", seeing->beta);
  estimate.psf = makePsf(estimate.choice);
  return estimate;
}

double widestSeeing(const Array<double>& plane) {
  // The margins are for the scatter of the fits on simulated frames.
  if (const std::optional<Seeing> seeing = seeingOfLimb(plane)) return 1.25 * seeing->fullWidth;
  if (std::min(plane.shape().width, plane.shape().height) < 32) return HUGE_VAL;
  return 1.2 * widthsOfSpectrum(plane, Scenery::points).high;
}

}  // namespace proxlens
