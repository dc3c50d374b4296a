#pragma once

#include "core/estimate/noise/noise_curve.h"
#include "core/image/image.h"

namespace proxlens {

// Statistical thresholds, set by judgement and not fitted.
// A further parameter must lower the misfit by this much.
constexpr double significantMisfit = 8;
// No picture is trusted to better than this fraction of its largest value.
constexpr double leastRelativeSigma = 1e-5;

// What the picture says about its noise.
struct NoiseSurvey {
  NoiseCurve curve;     // Without the blocks in which clipping may have cut the noise.
  NoiseCurve withDark;  // With those that touch the least value, as photon counts do.
  Range range;
  double step = 0;
  double mean = 0;
  double darkest = 0;  // The level of the darkest part, without most of its noise.
  double sky = 0;      // A level that nearly all of the picture lies above.
  double leastVariance = 0;
  bool restsOnDarkest = false;  // Much of the picture is at that level, as on a camera's bias.
  bool drawn = false;           // Flat tones meet at edges, and there is no noise to measure.
};

NoiseSurvey surveyNoise(const Array<double>& data, bool lossy);

// Whether the line explains the curve clearly better than a constant does.
bool growsWithBrightness(const NoiseCurve& curve, const NoiseLine& line);

}  // namespace proxlens
