#pragma once

#include <complex>

#include "core/array/array.h"
#include "core/operators/fourier_plan.h"

namespace proxlens {

template <class T>
using ComplexArray = Array<std::complex<T>>;

// The least length from `length` up whose prime factors are 2, 3, 5 and 7.
Index fastLength(Index length);

// The transform of each channel of a real array over its spatial axes. Outputs are sized by the
// caller. The spectrum keeps width/2 + 1 columns.
template <class T>
class RealFourier {
 public:
  explicit RealFourier(const Shape& shape);

  Shape spectrumShape() const;
  void forward(const Array<T>& input, ComplexArray<T>& spectrum) const;
  // Undoes `forward`, scale included.
  void inverse(ComplexArray<T>& destroyed, Array<T>& output) const;
  // The spectrum of periodic convolution with `psf`, centred at ⌊size/2⌋.
  ComplexArray<T> transfer(const Array<T>& psf) const;

 private:
  Shape shape_;
  FourierPlan<T> forward_;
  FourierPlan<T> inverse_;
};

// The same for complex arrays, with input and output apart. Neither direction scales, so one after
// the other multiplies by the number of voxels.
template <class T>
class ComplexFourier {
 public:
  explicit ComplexFourier(const Shape& shape);

  void forward(const ComplexArray<T>& input, ComplexArray<T>& output) const {
    forward_(input.data(), output.data());
  }
  void inverse(const ComplexArray<T>& input, ComplexArray<T>& output) const {
    inverse_(input.data(), output.data());
  }

 private:
  FourierPlan<T> forward_;
  FourierPlan<T> inverse_;
};

}  // namespace proxlens
