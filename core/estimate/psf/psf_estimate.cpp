#include "core/estimate/psf/psf_estimate.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/estimate/plane.h"
#include "core/estimate/psf/seeing_fit.h"
#include "core/estimate/psf/shape_fit.h"
#include "core/estimate/psf/stars.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

constexpr Index leastSide = 32;
// A window this wide holds enough tiles for a steady spectrum.
constexpr Index spectrumSide = 1536;

PsfEstimate estimateFromPlane(const Choice& choice, const Array<double>& data,
                              const Progress& progress) {
  const Shape& shape = data.shape();
  const bool seeing = kindOf(choice).estimator == PsfEstimator::seeing;
  if (std::min(shape.width, shape.height) < leastSide) {
    throw InputError(fmt::format(
        "A picture of {} is too small to estimate '{}' from: that takes {} pixels each "
        "way. Give the size of the blur, as in `--psf {}`.",
        describe(shape), choice.name(), leastSide, seeing ? "moffat:fwhm=3" : "disk:radius=2"));
  }
  if (seeing) return fitSeeing(choice, data, progress);
  const Array<double> grey = greyOf(data);
  PsfEstimate estimate = fitShape(choice, crop(grey, informativeRegion(grey, spectrumSide, 8)),
                                  progress, usualFrequencies, true);
  estimate.reason = {"power-spectrum",
                     "These values best explain the zeros of the picture's power spectrum, and the "
                     "width of its edges."};
  return estimate;
}

}  // namespace

PsfEstimate estimatePsf(const Choice& choice, const Array<double>& data, const Progress& progress,
                        const StarSearch& search) {
  if (sourceOf(choice) != PsfSource::picture) return {makePsf(choice, data.shape()), choice};
  progress.report(0);
  const bool stars = isFromStars(choice);
  PsfEstimate estimate = stars ? psfFromStars(choice, data, progress, search)
                               : estimateFromPlane(choice, data, progress);
  if (stars) {
    estimate.reason = {"stars",
                       fmt::format("It follows from the {} stars or beads that were averaged.",
                                   estimate.stars.size())};
  }
  if (!stars && data.shape().depth > 1) {
    estimate.warnings.emplace_back(
        "The PSF was estimated from one slice, so blur between slices stays. For a microscope "
        "stack, choose born-wolf or stars.");
  }
  if (progress.psfImproved) progress.psfImproved(estimate.psf);
  progress.report(1);
  return estimate;
}

}  // namespace proxlens
