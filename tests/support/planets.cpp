#include "tests/support/planets.h"

#include <cmath>
#include <numbers>

#include "core/base/random.h"
#include "core/estimate/statistics.h"
#include "tests/support/frames.h"

namespace proxlens::test {
namespace {

// With a deviation of 1.
Array<double> smoothNoise(const Shape& shape, double sigma, Random& random) {
  Array<double> noise(shape);
  for (double& value : noise) value = random.normal();
  noise = blurredBy(noise, "gaussian:sigma=" + std::to_string(sigma));
  const double deviation = contrastOf(noise);
  for (double& value : noise) value /= deviation;
  return noise;
}

// At a place that is given in radii.
double brightnessOf(const Globe& globe, double x, double y) {
  const double mu = std::sqrt(std::max(1 - x * x - std::pow(globe.flattening * y, 2), 0.0));
  if (globe.ringOpening > 0 && (y > 0 || mu == 0)) {
    const double ring = std::hypot(x, y / globe.ringOpening);
    if (ring > 1.53 && ring < 2.27) return ring < 1.95 ? 0.9 : ring < 2.03 ? 0.1 : 0.55;
  }
  const double phase = globe.phase * std::numbers::pi / 180;
  return mu > 0 ? std::pow(std::max(mu * std::cos(phase) + x * std::sin(phase), 0.0), 0.6) : 0;
}

}  // namespace

Array<double> lightOf(const Globe& globe, std::uint64_t seed) {
  Random random(seed);
  Array<double> light(Shape{globe.side, globe.side});
  const Array<double> belts = smoothNoise(light.shape(), std::min(globe.radius / 25, 4.0), random);
  const Array<double> storms = smoothNoise(light.shape(), 1.5, random);
  const double middle = globe.side / 2.0 + random.uniform(-0.5, 0.5);
  for (Index y = 0; y < globe.side; ++y) {
    for (Index x = 0; x < globe.side; ++x) {
      for (const double down : {-0.25, 0.25}) {
        for (const double right : {-0.25, 0.25}) {
          light(x, y) += brightnessOf(globe, (x + right - middle - globe.shift) / globe.radius,
                                      (y + down - middle) / globe.radius);
        }
      }
      light(x, y) *= globe.peak / 4 * (1 + 0.12 * belts(globe.side / 2, y) + 0.04 * storms(x, y));
    }
  }
  return light;
}

Array<double> knottedLight(Index side, std::uint64_t seed) {
  Random random(seed);
  Array<double> light(Shape{side, side}, 2000);
  for (const double sigma : {1, 2, 4, 8}) {
    const Array<double> layer = smoothNoise(light.shape(), sigma, random);
    for (Index i = 0; i < light.size(); ++i) light[i] *= std::exp(0.35 * layer[i]);
  }
  return light;
}

Array<double> galaxyLight(Index side, int count, std::uint64_t seed) {
  Random random(seed);
  Array<double> light(Shape{side, side});
  for (int galaxy = 0; galaxy < count; ++galaxy) {
    const double centreX = random.uniform(0.15, 0.85) * side;
    const double centreY = random.uniform(0.15, 0.85) * side;
    const double angle = random.uniform(0, 3), ratio = random.uniform(0.35, 1);
    const double scale = random.uniform(2, 6), peak = random.uniform(2000, 20000);
    for (Index y = 0; y < side; ++y) {
      for (Index x = 0; x < side; ++x) {
        const double along = (x - centreX) * std::cos(angle) + (y - centreY) * std::sin(angle);
        const double across = (y - centreY) * std::cos(angle) - (x - centreX) * std::sin(angle);
        light(x, y) += peak * std::exp(-std::hypot(along, across / ratio) / scale);
      }
    }
  }
  return light;
}

Array<double> deepSkyLight(std::uint64_t seed) {
  Random random(seed);
  Array<double> light = smoothNoise({192, 192}, 12, random);
  for (double& value : light) value = 200 * std::exp(0.4 * value);
  for (int star = 0; star < 120; ++star) {
    const Index x = random.integer(8, 183), y = random.integer(8, 183);
    light(x, y) += std::min(2000 * std::pow(random.uniform(), -1.5), 2e6);
  }
  return light;
}

Image stretchedForDisplay(Array<double> light) {
  for (double& value : light) value = 255 * 150 * value / (65535 + 149 * value);
  return wholeFrame(std::move(light), 255);
}

}  // namespace proxlens::test
