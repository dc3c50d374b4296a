#include "core/estimate/psf/stretch.h"

#include <span>

#include "core/estimate/plane.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/psf/star_shape.h"
#include "core/estimate/psf/stars.h"
#include "core/estimate/statistics.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// The limits in this file were set on real and simulated fields, linear and stretched.
constexpr std::size_t mostSampled = 240;
constexpr std::size_t leastSampled = 8;

// From all levels of brightness, brightest first.
std::vector<Star> clearStars(const Array<double>& grey, const std::vector<Peak>& peaks,
                             double clipped) {
  std::vector<Star> stars;
  for (std::size_t i = 0; i < peaks.size(); i += 1 + i * 6 / mostSampled) {
    const std::optional<Star> star = measureStar(grey, peaks[i], clipped, 8);
    if (!star || star->width() < 0.65) continue;
    const StarShape shape = shapeOf(grey, *star);
    if (shape.peak > 0 && shape.error < 0.05 && shape.elongation() < 0.25 + 2 * shape.error)
      stars.push_back(*star);
  }
  return stars;
}

// Knots and close pairs are wider than stars, so this is less than the median.
double usualWidth(std::span<const Star> stars) {
  std::vector<double> widths(stars.size());
  std::ranges::transform(stars, widths.begin(), &Star::width);
  return quantile(std::move(widths), 0.35);
}

}  // namespace

bool starsShowStretch(const Array<double>& data) {
  const double clipped = clippingLevel(data);
  const Array<double> grey = greyOfStars(data, clipped);
  const std::vector<Star> stars = clearStars(grey, findPeaks(grey, false), clipped);
  if (stars.size() < leastSampled) return false;
  const std::size_t third = (stars.size() + 1) / 3;
  const std::span<const Star> brightest = std::span(stars).first((2 * third + 2) / 3);
  const double bright = usualWidth(brightest), faint = usualWidth(std::span(stars).last(third));
  const double middle = usualWidth(std::span(stars).subspan(third, third));
  // Bright galaxies are wide too, but pointed. Cosmic rays are narrower by one leap.
  const auto pointed = std::ranges::count_if(
      brightest, [&](const Star& star) { return shapeOf(grey, star).kurtosis > 2.2; });
  return 2 * pointed < std::ssize(brightest) && bright > 1.15 * faint && bright > 1.04 * middle &&
         middle > 1.025 * faint;
}

std::vector<Star> faintStars(const Array<double>& grey, const std::vector<Peak>& peaks,
                             double clipped) {
  std::vector<Star> stars = clearStars(grey, peaks, clipped);
  std::ranges::stable_sort(stars, {}, &Star::width);
  stars.resize((stars.size() + 2) / 3);
  std::ranges::stable_sort(stars, std::greater(), &Star::height);
  return stars;
}

Array<double> withoutFalseWings(Array<double> psf) {
  const Shape& shape = psf.shape();
  const Index area = shape.voxels();
  for (Index channel = 0; channel < shape.channels && !psf.empty(); ++channel) {
    const double width = fullWidthOf(psf, channel);
    if (!(width > 0)) continue;
    const Array<double> envelope = moffatPsf(1.05 * width, 3.5, shape.width);
    double* values = psf.row(0, 0, channel);
    const double scale = *std::max_element(values, values + area) / std::ranges::max(envelope);
    for (Index i = 0; i < area; ++i) values[i] = std::min(values[i], scale * envelope[i]);
  }
  return psf.empty() ? psf : normalised(std::move(psf));
}

}  // namespace proxlens
