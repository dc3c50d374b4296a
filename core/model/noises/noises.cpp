#include "core/model/noises/noise_kind.h"

namespace proxlens {

Registry<NoiseKind>& noises() {
  static Registry<NoiseKind> registry = [] {
    Registry<NoiseKind> all(
        "noise",
        {"auto", "Auto", "Measures how the noise grows with brightness, and picks the model."});
    PROXLENS_REGISTER(all, NoiseKind, gaussianNoise);
    PROXLENS_REGISTER(all, NoiseKind, poissonNoise);
    PROXLENS_REGISTER(all, NoiseKind, poissonGaussianNoise);
    PROXLENS_REGISTER(all, NoiseKind, cauchyNoise);
    PROXLENS_REGISTER(all, NoiseKind, cameraNoise);
    PROXLENS_REGISTER(all, NoiseKind, correlatedNoise);
    return all;
  }();
  return registry;
}

const NoiseKind* noiseNamed(std::string_view name) {
  return noises().named(name);
}

const NoiseKind* noiseOffering(Capability capability) {
  for (const NoiseKind& kind : noises().kinds()) {
    if (kind.offers.has(capability)) return &kind;
  }
  throw std::logic_error("No noise model offers that.");
}

double curvatureOf(const Noise& noise, double mean) {
  if (noise.kind->curvature != nullptr) return noise.kind->curvature(noise, mean);
  const double variance = varianceOf(noise)(mean);
  return variance > 0 ? noise.kind->weightFactor(noise, std::sqrt(variance)) / variance : 1;
}

}  // namespace proxlens
