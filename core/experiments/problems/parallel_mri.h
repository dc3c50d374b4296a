#pragma once

#include <vector>

#include "core/operators/fourier.h"
#include "core/operators/linear_operator.h"

namespace proxlens {

// Ax = mask · FFT(coil · x) for each coil, with a unitary transform. The image's two channels are
// its real and imaginary parts. The output holds the measured coefficients only: a row for each
// coil, and again two channels.
class ParallelMri final : public LinearOperator<double> {
 public:
  // `coils` has a channel for each. The mask has the frequency 0 at index ⌊size/2⌋.
  ParallelMri(ComplexArray<double> coils, const Array<double>& mask);

  Shape inputShape() const override { return coils_.shape().withChannels(2); }
  Shape outputShape() const override {
    return {std::ssize(measured_), coils_.shape().channels, 1, 2};
  }
  void apply(const Array<double>& input, Array<double>& output) override;
  void applyAdjoint(const Array<double>& input, Array<double>& output) override;

 private:
  ComplexArray<double> coils_;
  std::vector<Index> measured_;  // Places in the transform.
  ComplexFourier<double> fourier_;
  ComplexArray<double> image_;
  ComplexArray<double> spectrum_;
};

// Smooth sensitivities of coils on a ring around the image. Their squared moduli sum to 1 at each
// pixel, so ‖A‖ ≤ 1.
ComplexArray<double> ringOfCoils(Index width, Index height, Index count);

}  // namespace proxlens
