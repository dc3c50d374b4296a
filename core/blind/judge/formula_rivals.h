#pragma once

#include <stop_token>

#include "core/blind/judge/rivals.h"

namespace proxlens {

// The rival for a parametric PSF whose sizes are in pixels of the working scale.
Rival formulaRival(Choice psf, double scale);

// Of the part of the scene with the most detail.
PowerSpectrum powerSpectrumOf(const Scene& scene, Light light, double scale);

// The disc and then the streak that the power spectrum suggests.
std::vector<Rival> discAndStreak(const Scene& scene, double scale, const std::stop_token& stop);

// A smaller working scale, where the fitted disc and streak clearly show a wide defocus. Such a
// picture has no fine detail to lose, and the networks were trained on smaller discs only.
std::optional<double> scaleForDefocus(const Scene& scene, double scale,
                                      const std::vector<Rival>& shapes);

}  // namespace proxlens
