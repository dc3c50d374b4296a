#include "core/image/developer.h"

#include <algorithm>
#include <cmath>

#include "core/image/light_curve.h"

namespace proxlens {
namespace {

constexpr int toneSteps = 2048;
// How much of an S-shaped curve is mixed in. Without it, a picture looks flat beside the camera's.
constexpr double toneContrast = 0.45;

}  // namespace

Developer::Developer(const Development& development)
    : development_(development), curve_(toneSteps + 1) {
  const double gain = development.gain;
  for (int step = 0; step <= toneSteps; ++step) {
    const double light = std::pow(static_cast<double>(step) / toneSteps, 2);
    // The gain fades towards white, so that it clips nothing.
    const double level = lightToSrgb(gain * light / (1 + (gain - 1) * light));
    curve_[step] = sensorWhite * std::lerp(level, level * level * (3 - 2 * level), toneContrast);
  }
}

double Developer::toned(double light) const {
  if (std::isnan(light)) return light;
  const double place = std::sqrt(std::clamp(light, 0.0, 1.0)) * toneSteps;
  const int below = std::min(static_cast<int>(place), toneSteps - 1);
  return curve_[below] + (place - below) * (curve_[below + 1] - curve_[below]);
}

void Developer::develop(std::span<double> pixel) const {
  if (pixel.size() != 3) {
    for (double& value : pixel) value = toned(value / sensorWhite);
    return;
  }
  // All three are cut where the first clips, or blown highlights would turn pink.
  std::array<double, 3> light{};
  for (int i = 0; i < 3; ++i) {
    light[i] = std::min(pixel[i] * development_.balance[i] / sensorWhite, 1.0);
  }
  for (int i = 0; i < 3; ++i) {
    const double* row = &development_.matrix[3 * i];
    pixel[i] = toned(row[0] * light[0] + row[1] * light[1] + row[2] * light[2]);
  }
}

}  // namespace proxlens
