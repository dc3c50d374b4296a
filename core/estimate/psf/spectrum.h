#pragma once

#include <vector>

#include "core/array/array.h"
#include "core/base/function_ref.h"

namespace proxlens {

// A frequency in cycles per pixel.
struct Frequency {
  double x = 0;
  double y = 0;
};

// The power spectrum of a plane, and how well a blur explains it. A sharp scene's power falls
// smoothly with frequency, so the dips and the fall beyond that belong to the blur.
class PowerSpectrum {
 public:
  // The misfit is taken over about this many frequencies.
  PowerSpectrum(const Array<double>& plane, Index wantedSamples);

  // The side of the tiles whose spectra were averaged.
  Index side() const { return side_; }

  // The misfit of log(scene · gain + noise) to the log power, for the best smooth scene and noise.
  // gain(f) is the blur's squared transfer function.
  double misfit(FunctionRef<double(Frequency)> gain) const;

  // The transform of the log power, with lag 0 at index 0. A streak of length L shows as a negative
  // peak L pixels out along its direction (Cannon, IEEE Trans. ASSP 24, 58, 1976).
  Array<double> cepstrum() const;

 private:
  Index side_;
  Array<double> logPower_;  // The half spectrum of a real transform.
  std::vector<Frequency> frequencies_;
  Array<float> samples_;  // As spectralLoss takes them.
  double noiseLevel_ = 0;
};

}  // namespace proxlens
