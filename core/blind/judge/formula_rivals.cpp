#include "core/blind/judge/formula_rivals.h"

#include "core/base/rounding.h"
#include "core/estimate/psf/shape_fit.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

constexpr Index spectrumSide = 640;
constexpr Index frequenciesToFit = 2500;
constexpr Index frequenciesToCompare = 7500;

constexpr double workingRadius = 7;
constexpr double leastWorkingSide = 224;
// The disc's misfit must be this far below the streak's and no blur's. Shake seldom achieves that.
constexpr double clearMargin = 0.02;

}  // namespace

Rival formulaRival(Choice psf, double scale) {
  Kernel kernel = trimmed(kernelFrom(makePsf(psf)));
  for (const char* key : {"radius", "length", "sigma"}) {
    if (!psf.has(key)) continue;
    const double size = roundedToDigits(psf.number(key).value_or(0) / scale, 3);
    psf.set(key, std::min(size, psf.entry().find(key)->maximum));
  }
  return {psf, Light::stored, std::move(kernel)};
}

PowerSpectrum powerSpectrumOf(const Scene& scene, Light light, double scale) {
  return {Array<double>(scene.view(light, scale, spectrumSide).grey), frequenciesToCompare};
}

std::vector<Rival> discAndStreak(const Scene& scene, double scale, const std::stop_token& stop) {
  const Array<double> grey(scene.view(Light::stored, scale, spectrumSide).grey);
  const auto fitted = [&](const Choice& psf) {
    return formulaRival(fitShape(psf, grey, {.stop = stop}, frequenciesToFit).choice, scale);
  };
  return {fitted(choiceOf(diskKind)), fitted(choiceOf(motionKind))};
}

std::optional<double> scaleForDefocus(const Scene& scene, double scale,
                                      const std::vector<Rival>& shapes) {
  const double shortSide = std::min(scene.shape().width, scene.shape().height);
  const double smaller = std::max(workingRadius / shapes[0].psf.number("radius").value_or(1),
                                  leastWorkingSide / shortSide);
  if (smaller > 0.75 * scale) return std::nullopt;
  const PowerSpectrum spectrum = powerSpectrumOf(scene, Light::stored, scale);
  const double otherwise =
      std::min(spectralMisfit(spectrum, pointKernel()), spectralMisfit(spectrum, shapes[1].kernel));
  if (spectralMisfit(spectrum, shapes[0].kernel) > otherwise - clearMargin) return std::nullopt;
  return smaller;
}

}  // namespace proxlens
