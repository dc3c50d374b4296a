#include "core/samples/shaken.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/psf/shapes.h"
#include "core/restore/simulate.h"

namespace proxlens {

Array<double> hookedShake() {
  Array<double> psf(Shape{17, 17});
  for (int step = 0; step <= 200; ++step) {
    const double time = step / 200.0;
    const double x = 3 + 8 * std::sin(2.4 * time);
    const double y = 4 + 11 * time * time;
    for (Index i = 0; i < psf.size(); ++i) {
      const Index row = i / 17;
      psf[i] += std::max(1 - std::abs(i % 17 - x), 0.0) * std::max(1 - std::abs(row - y), 0.0);
    }
  }
  return normalised(std::move(psf));
}

Image photographed(const Image& scene, const Array<double>& psf) {
  constexpr double toneGamma = 2.2;
  Image light = scene;
  for (double& value : light.pixels) value = std::pow(value / 255, toneGamma);
  Image stored = simulate(light, Simulation(), psf).data;
  Random random(5);
  for (double& value : stored.pixels) {
    const double seen = value + 0.005 * std::sqrt(std::max(value, 0.0)) * random.normal();
    value = std::round(255 * std::pow(std::clamp(seen, 0.0, 1.0), 1 / toneGamma));
  }
  stored.type = SampleType::uint8;
  return stored;
}

}  // namespace proxlens
