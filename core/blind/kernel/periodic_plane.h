#pragma once

#include "core/operators/fourier.h"

namespace proxlens {

using Spectrum = ComplexArray<float>;

// a × b, without the checks for infinities that slow the standard product down.
inline std::complex<float> times(std::complex<float> a, std::complex<float> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// The spectrum of the correlation with a kernel, which is the adjoint of its blur.
inline Spectrum correlated(Spectrum spectrum, const Spectrum& blur) {
  for (Index i = 0; i < spectrum.size(); ++i) spectrum[i] = times(std::conj(blur[i]), spectrum[i]);
  return spectrum;
}

// Transforms and differences of planes of one size that wrap round. A field has two channels: the
// differences to the right, and those downwards.
class PeriodicPlane {
 public:
  explicit PeriodicPlane(const Shape& shape);

  const Shape& shape() const { return shape_; }
  // The spectrum of ∇ᵀ∇.
  const Array<float>& laplacian() const { return laplacian_; }

  Spectrum forward(const Array<float>& plane) const;
  Array<float> inverse(Spectrum spectrum) const;
  // The spectrum of convolution with a kernel whose origin is in its middle.
  Spectrum transfer(const Array<float>& kernel) const { return fourier_.transfer(kernel); }
  // The square of this side about the origin of a spectrum's inverse.
  Array<float> aboutOrigin(Spectrum spectrum, Index side) const;

  // Writes ∇ of the plane into two channels of `field`, from `first` on.
  void gradients(const Array<float>& plane, Array<float>& field, Index first = 0) const;
  // ∇ᵀ of a field.
  Array<float> divergence(const Array<float>& field) const;

 private:
  Shape shape_;
  RealFourier<float> fourier_;
  Array<float> laplacian_;
};

}  // namespace proxlens
