#include "tests/support/frames.h"

#include <cmath>

#include "core/base/random.h"
#include "core/operators/blur.h"
#include "core/psf/catalogue.h"

namespace proxlens::test {

SkyScene::SkyScene(std::uint64_t seed, double bright) : light(Shape{192, 192}) {
  for (Index i = 0; i < light.size(); ++i) {
    const Index row = i / 192;
    const double x = i % 192 - 96.0, y = row - 96.0, radius = std::hypot(x, 1.3 * y);
    light[i] =
        900 * std::exp(-radius / 11) * (1 + 0.7 * std::cos(2 * std::atan2(y, x) - radius / 2.5));
  }
  Random random(seed);
  for (int y = 21; y < 180; y += 30) {
    for (int x = 21; x < 180; x += 30) {
      if (std::hypot(x - 96, y - 96) <= 30) continue;
      const Spot star =
          stars.emplace_back(Spot{x + random.integer(-5, 5), y + random.integer(-5, 5)});
      light(star.x, star.y) +=
          bright > 0 && stars.size() <= 4 ? bright : std::pow(10, random.uniform(3.5, 4.8));
    }
  }
}

Array<double> cells(const Shape& shape, double peak, std::uint64_t seed) {
  Random random(seed);
  Array<double> light(shape);
  for (Index ball = 0; ball < shape.width * shape.width / 700; ++ball) {
    const double x = random.uniform(0.1, 0.9) * shape.width,
                 y = random.uniform(0.1, 0.9) * shape.height;
    const double z = random.uniform(0.25, 0.75) * (shape.depth - 1);
    const double size = random.uniform(5, 10), brightness = random.uniform(0.4, 1);
    for (Index i = 0; i < light.size(); ++i) {
      const Index row = i / shape.width % shape.height, slice = i / shape.width / shape.height;
      const double radius = std::hypot(i % shape.width - x, row - y, 2.3 * (slice - z));
      light[i] +=
          brightness * (std::exp(-std::pow(radius - size, 2) / 2) + std::exp(-radius * radius / 3));
    }
  }
  const double greatest = finiteRange(light).high;
  for (double& value : light) value *= peak / greatest;
  return light;
}

Array<double> blurredBy(const Array<double>& light, const std::string& psf) {
  Array<double> blurred(light.shape());
  makeBlur<double>(light.shape(), makePsf(parsePsf(psf), light.shape()), Boundary::reflective)
      ->apply(light, blurred);
  return blurred;
}

Array<double> exposed(Array<double> light, double sky, double bias, std::uint64_t seed) {
  Random random(seed + 1000);
  for (double& value : light) {
    const double photons = random.poisson(value + sky);
    value = photons + 2 * random.normal() + bias;
  }
  return light;
}

Image starsBesideSharpBars(const Shape& shape) {
  Array<double> light(shape);
  for (Index y = 20; y < shape.height - 15; y += 30) {
    for (Index x = 20; x < shape.width - 15; x += 30) light(x, y) = x % 240 < 100 ? 3e4 : 0;
  }
  light = blurredBy(light, "gaussian:sigma=2");
  Random random(1);
  for (Index y = 0; y < shape.height;) {
    const double level = 2000 * random.uniform();
    for (const Index end = std::min<Index>(y + 5, shape.height); y < end; ++y) {
      for (Index x = 0; x < shape.width; ++x) light(x, y) += x % 240 < 120 ? 0 : level;
    }
  }
  return wholeFrame(exposed(light, 100, 0, 2));
}

Image fitsFrame(Array<double> pixels) {
  return {.pixels = std::move(pixels), .metadata = {.bottomUp = true}};
}

Image wholeFrame(Array<double> pixels, double top) {
  for (double& value : pixels) value = std::clamp(std::round(value), 0.0, top);
  return {.pixels = std::move(pixels), .type = top <= 255 ? SampleType::uint8 : SampleType::uint16};
}

Array<double> plus(Array<double> values, double level) {
  for (double& value : values) value += level;
  return values;
}

double sumAround(const Array<double>& values, Spot spot, Index reach, Index channel) {
  double sum = 0;
  for (Index y = spot.y - reach; y <= spot.y + reach; ++y) {
    for (Index x = spot.x - reach; x <= spot.x + reach; ++x) sum += values(x, y, 0, channel);
  }
  return sum;
}

}  // namespace proxlens::test
