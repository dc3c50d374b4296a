#pragma once

#include "core/base/function_ref.h"
#include "core/operators/fourier.h"

namespace proxlens {

using Spectrum = ComplexArray<float>;

// Zeros. Several times quicker than the constructor, which copies a complex value into each place.
inline Spectrum emptySpectrum(const Shape& shape) {
  Spectrum spectrum;
  spectrum.reshape(shape);
  return spectrum;
}

// a × b, without the checks for infinities that slow the standard product down.
inline std::complex<float> times(std::complex<float> a, std::complex<float> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline float powerOf(std::complex<float> a) {
  return a.real() * a.real() + a.imag() * a.imag();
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

  Spectrum forward(const Array<float>& planes, Index channel = 0) const;
  void inverse(const Spectrum& spectrum, Array<float>& planes, Index channel) const;
  Array<float> inverse(const Spectrum& spectrum) const;
  // The spectrum of convolution with a kernel whose origin is in its middle.
  Spectrum transfer(const Array<float>& kernel) const;
  // The square of this side about the origin of a spectrum's inverse.
  Array<float> aboutOrigin(const Spectrum& spectrum, Index side) const;

  // Writes ∇ of the plane into two channels of `field`, from `first` on.
  void gradients(const Array<float>& plane, Array<float>& field, Index first = 0) const;
  // ∇ᵀ of a field.
  Array<float> divergence(const Array<float>& field) const;

 private:
  // rowOf(y) is that row of a plane, or null for zeros.
  Spectrum forwardOf(FunctionRef<const float*(Index y)> rowOf) const;
  // Of the rows that have a target, and only those.
  void inverseInto(const Spectrum& spectrum, FunctionRef<float*(Index y)> targetOf) const;

  // FFTW's real transforms are several times slower than its complex ones at these sizes. So two
  // rows go through one complex transform, as its real and its imaginary part.
  Shape shape_;
  FourierPlan<float> rowForward_, rowInverse_, columnsForward_, columnsInverse_;
  Array<float> laplacian_;
};

}  // namespace proxlens
