#pragma once

#include <stop_token>

#include "core/blind/rivals.h"

namespace proxlens {

// A PSF of the catalogue, with its defaults.
Choice psfNamed(const char* name);

// From a formula on the working scale.
Rival formulaRival(Choice psf, double scale);

// Of the most telling part of the scene.
PowerSpectrum powerSpectrumOf(const Scene& scene, Light light, double scale);

// The disc and then the streak that the power spectrum suggests.
std::vector<Rival> discAndStreak(const Scene& scene, double scale, const std::stop_token& stop);

// Where those two show a wide disc beyond doubt, a smaller scale to work on. Such a picture has no
// fine detail to lose, and the networks know only smaller discs.
std::optional<double> scaleForDefocus(const Scene& scene, double scale,
                                      const std::vector<Rival>& shapes);

}  // namespace proxlens
