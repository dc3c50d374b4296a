#pragma once

#include "core/operators/fourier.h"

namespace proxlens {

// Blind deconvolution at one scale, by variational Bayes on the picture's differences y = k ∗ x + n
// (Levin, Weiss, Durand and Freeman, CVPR 2011; Wipf and Zhang, JMLR 15, 3595, 2014). Each sharp
// difference x has a mean and a variance. Carrying that variance into the kernel's step is what
// keeps the estimate from collapsing to "no blur".
class BlindLevel {
 public:
  // NaN in the plane drops a pixel. The noise variance is learnt, but stays above `leastVariance`.
  BlindLevel(const Array<double>& plane, Array<double> kernel, double leastVariance);

  // Updates the sharp differences, then the kernel, then the noise.
  void iterate();
  const Array<double>& kernel() const { return kernel_; }

 private:
  void blur(const Array<float>& input, Array<float>& output, bool adjoint);
  void updateDifferences();
  void updateVariances();
  void updateKernel();

  // The grid is periodic, with an unobserved gap as wide as the kernel: the open boundary. Its two
  // channels are the differences along x and y.
  Shape grid_;
  RealFourier<float> fourier_;
  Array<float> observed_;   // y.
  Array<float> mask_;       // 1 where y is known.
  Array<float> sharp_;      // The mean of x.
  Array<float> precision_;  // w = 1/E[x²], the weights of the sparse prior.
  Array<double> kernel_;
  ComplexArray<float> transfer_;
  ComplexArray<float> spectrum_;
  double observations_ = 0;
  double leastVariance_;
  double noiseVariance_;
  double uncertainty_ = 0;  // The sum of the variances of x.
};

}  // namespace proxlens
