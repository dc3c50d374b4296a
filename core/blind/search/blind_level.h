#pragma once

#include "core/blind/kernel/kernel.h"
#include "core/blind/kernel/periodic_plane.h"

namespace proxlens {

// Blind deconvolution at one scale, by variational Bayes on the picture's differences y = k ∗ x + n
// (Levin, Weiss, Durand and Freeman, CVPR 2011; Wipf and Zhang, JMLR 15, 3595, 2014). Each sharp
// difference x has a mean and a variance. Carrying that variance into the kernel's step is what
// keeps the estimate from collapsing to "no blur".
class BlindLevel {
 public:
  // The plane has a contrast of about 1, and NaN drops a pixel. `noise` is its standard deviation.
  BlindLevel(const Array<double>& plane, Kernel kernel, double noise);

  // Updates the sharp differences, their variances, the kernel, and the residual's variance. Pass
  // false to hold a good starting kernel fixed while the rest converges.
  void iterate(bool movesKernel);
  const Kernel& kernel() const { return kernel_; }

 private:
  void weighFrequencies();
  void completeData();
  void updateDifferences();
  void updateVariances();
  void updateKernel();

  // The grid is periodic, with an unobserved gap as wide as the kernel: the open boundary. Its two
  // channels are the differences along x and y.
  Shape grid_;
  PeriodicPlane plane_;  // For one channel.
  RealFourier<float> fourier_;
  Array<float> observed_;   // y; NaN where unknown.
  Array<float> sharp_;      // The mean of x.
  Array<float> precision_;  // w, the weights of the sparse prior.
  Kernel kernel_;

  ComplexArray<float> transfer_;  // K, the kernel's spectrum.
  ComplexArray<float> complete_;  // The spectrum of y, with k ∗ x standing in where it is unknown.
  Array<float> noisePrecision_;   // Q, one over the variance of n at each frequency.

  // Scratch, kept because fresh pages cost as much as the transforms.
  ComplexArray<float> spectrum_;
  Array<float> residual_;
  Array<float> direction_;
  Array<float> work_;

  double observations_ = 0;
  double noise_;
  double unexplained_ = 0;  // The white part of n: what the model misses, beyond the noise.
  double information_ = 0;  // The mean of Q|K|².
  double uncertainty_ = 0;  // The sum of the variances of x.
};

}  // namespace proxlens
