#include "core/estimate/psf/star_shape.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/estimate/statistics.h"

namespace proxlens {
namespace {

// These were set on real and simulated stars, planets, galaxies and nebulae. Moffat stars with β
// from 2 up lie within them.
constexpr double roughestGround = 0.055;
constexpr double mostElongation = 0.15;
constexpr double leastKurtosis = 1.92;
constexpr double mostKurtosis = 2.3;
constexpr double mostWings = 0.058;

struct NearPixel {
  double right, down;  // From the centre, in σ.
  double radius;
  double value;
};

// Takes off the plane that the pixels from this radius on lie on, and returns their scatter.
double levelGround(std::vector<NearPixel>& pixels, double from) {
  const auto ofGround = [&](const auto& measure) {
    std::vector<double> values;
    for (const NearPixel& pixel : pixels) {
      if (pixel.radius >= from) values.push_back(measure(pixel));
    }
    return values;
  };
  const auto valueOf = [](const NearPixel& pixel) { return pixel.value; };
  const double level = median(ofGround(valueOf));
  for (NearPixel& pixel : pixels) pixel.value -= level;
  for (const auto axis : {&NearPixel::right, &NearPixel::down}) {
    const double slope = median(
        ofGround([&](const NearPixel& pixel) { return pixel.value / (pixel.*axis + 1e-9); }));
    for (NearPixel& pixel : pixels) pixel.value -= slope * pixel.*axis;
  }
  return robustDeviation(ofGround(valueOf));
}

}  // namespace

double StarShape::elongation() const {
  return std::hypot(stretch, shear);
}

bool StarShape::standsAlone() const {
  return peak > 0 && roughness < roughestGround;
}

bool StarShape::hasStarProfile() const {
  return elongation() < mostElongation + 3 * error && kurtosis > leastKurtosis - 3 * error &&
         kurtosis < mostKurtosis + 3 * error && wings < mostWings + error;
}

bool StarShape::isSurelyStar() const {
  return hasStarProfile() && error < 0.04 && elongation() < 0.7 * mostElongation + 2 * error &&
         wings < 0.8 * mostWings + error / 2;
}

StarShape shapeOf(const Array<double>& grey, const Star& star) {
  constexpr double groundFrom = 4.5, groundTo = 7;
  const double sigma = std::max(star.width(), 0.8);
  const auto clamped = [&](int axis, double sigmas) {
    return std::clamp<Index>(std::lround(star.centre[axis] + sigmas * sigma), 0,
                             grey.shape().extent(axis) - 1);
  };
  std::vector<NearPixel> pixels;
  std::vector<double> bends;
  for (Index y = clamped(1, -groundTo); y <= clamped(1, groundTo); ++y) {
    for (Index x = clamped(0, -groundTo); x <= clamped(0, groundTo); ++x) {
      const double right = (x - star.centre[0]) / sigma, down = (y - star.centre[1]) / sigma;
      const double radius = std::sqrt(right * right + down * down);
      if (radius > groundTo || !std::isfinite(grey(x, y))) continue;
      pixels.push_back({right, down, radius, grey(x, y)});
      if (radius < groundFrom || x == 0 || x + 1 == grey.shape().width) continue;
      const double bend = (2 * grey(x, y) - grey(x - 1, y) - grey(x + 1, y)) / std::sqrt(6.0);
      if (std::isfinite(bend)) bends.push_back(bend);
    }
  }
  const double scatter = levelGround(pixels, groundFrom), noise = robustDeviation(std::move(bends));

  double flux = 0, stretch = 0, shear = 0, spread = 0, fourth = 0, wings = 0, count = 0;
  for (const auto& [right, down, radius, value] : pixels) {
    const double light = value * std::exp(-radius * radius / 2);
    flux += light;
    stretch += light * (right * right - down * down);
    shear += light * 2 * right * down;
    spread += light * radius * radius;
    fourth += light * std::pow(radius, 4);
    if (radius < 2.5 || radius > 3.5) continue;
    wings += value;
    ++count;
  }
  const double peak = flux / (std::numbers::pi * sigma * sigma);
  if (!(peak > 0 && spread > 0)) return {};
  // Where most of the sky caught no photon, its median shows no noise. The least value above it is
  // then one photon, and the star has its own shot noise.
  double photon = scatter > 0 ? 0 : peak;
  for (const NearPixel& pixel : pixels) {
    if (pixel.value > 0) photon = std::min(photon, pixel.value);
  }
  // Noise that has been smoothed may be twice what neighbouring pixels show.
  return {
      .peak = peak,
      .roughness = std::sqrt(std::max(scatter * scatter - 4 * noise * noise, 0.0)) / peak,
      .stretch = 2 * stretch / spread,
      .shear = 2 * shear / spread,
      .kurtosis = fourth * flux / (spread * spread),
      .wings = wings / std::max(count, 1.0) / peak,
      .error = std::hypot(std::min(scatter, 2 * noise), std::sqrt(photon * peak)) / peak / sigma};
}

}  // namespace proxlens
