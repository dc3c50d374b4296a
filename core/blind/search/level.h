#pragma once

#include "core/blind/kernel/kernel_fit.h"
#include "core/blind/kernel/periodic_plane.h"
#include "core/blind/scene/scene.h"
#include "core/learned/edge_network.h"

namespace proxlens {

// One view of the scene, on which kernels are tried and improved. It works on the gradients ∇z,
// faded out towards the border, which makes the picture periodic.
// scripts/training/blind_step.py takes the same steps.
class Level {
 public:
  // For kernels of about this side.
  Level(const View& view, Index kernelSide);

  // The network's output for the picture deconvolved with a kernel.
  struct Prediction {
    Array<float> restored;  // The gradients that it was shown, as a field.
    Array<float> sharp;     // Its estimate of the sharp gradients.
    Array<float> edges;     // The sharp gradients that it trusts for fitting a kernel.
    // The logarithm of the relative error that it sees in the kernel, and how much that varies
    // over the picture.
    double doubt = 0;
    double doubtDeviation = 0;
  };
  // An earlier prediction fills in what the kernel has erased.
  Prediction predict(const Kernel& kernel, const Prediction* earlier = nullptr);

  KernelEquations equations(const Array<float>& edges, Index side) const;

  // Where a saturated light source may be: the share of each pixel's light that the blur spreads
  // onto clipped pixels. Empty where nothing is clipped.
  Array<float> clippedShare(const Spectrum& blur) const;

  const PeriodicPlane& plane() const { return plane_; }
  const Array<float>& data() const { return data_; }
  const Array<float>& clipped() const { return clipped_; }
  const Spectrum& pictureSpectrum() const { return pictureSpectrum_; }
  double noise() const { return noise_; }

 private:
  PeriodicPlane plane_;
  EdgeNetwork network_;
  double noise_;
  Array<float> data_;  // ∇z.
  Array<float> clipped_;
  Spectrum dataSpectra_[2];
  Spectrum pictureSpectrum_;  // Of the z that comes nearest to those gradients.
  Spectrum clippedSpectrum_;  // Empty where nothing is clipped.
};

}  // namespace proxlens
