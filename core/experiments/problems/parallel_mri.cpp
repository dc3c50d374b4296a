#include "core/experiments/problems/parallel_mri.h"

#include <cmath>
#include <numbers>

namespace proxlens {

using Complex = std::complex<double>;

ParallelMri::ParallelMri(ComplexArray<double> coils, const Array<double>& mask)
    : coils_(std::move(coils)),
      fourier_(mask.shape()),
      image_(mask.shape()),
      spectrum_(mask.shape()) {
  const Index width = mask.shape().width;
  const Index height = mask.shape().height;
  for (Index y = 0; y < height; ++y) {
    for (Index x = 0; x < width; ++x) {
      if (mask((x + width / 2) % width, (y + height / 2) % height) != 0) {
        measured_.push_back(y * width + x);
      }
    }
  }
  // The transform's scale is folded into the coils.
  for (Complex& value : coils_) value /= std::sqrt(static_cast<double>(mask.size()));
}

void ParallelMri::apply(const Array<double>& input, Array<double>& output) {
  const Index pixels = image_.size();
  for (Index coil = 0; coil < coils_.shape().channels; ++coil) {
    const Complex* sensitivity = coils_.row(0, 0, coil);
    for (Index i = 0; i < pixels; ++i) {
      image_[i] = sensitivity[i] * Complex(input[i], input[pixels + i]);
    }
    fourier_.forward(image_, spectrum_);
    for (Index i = 0; i < std::ssize(measured_); ++i) {
      output(i, coil, 0, 0) = spectrum_[measured_[i]].real();
      output(i, coil, 0, 1) = spectrum_[measured_[i]].imag();
    }
  }
}

void ParallelMri::applyAdjoint(const Array<double>& input, Array<double>& output) {
  const Index pixels = image_.size();
  output.fill(0);
  for (Index coil = 0; coil < coils_.shape().channels; ++coil) {
    spectrum_.fill({});
    for (Index i = 0; i < std::ssize(measured_); ++i) {
      spectrum_[measured_[i]] = {input(i, coil, 0, 0), input(i, coil, 0, 1)};
    }
    fourier_.inverse(spectrum_, image_);
    const Complex* sensitivity = coils_.row(0, 0, coil);
    for (Index i = 0; i < pixels; ++i) {
      const Complex value = std::conj(sensitivity[i]) * image_[i];
      output[i] += value.real();
      output[pixels + i] += value.imag();
    }
  }
}

ComplexArray<double> ringOfCoils(Index width, Index height, Index count) {
  ComplexArray<double> coils(Shape{width, height, 1, count});
  for (Index y = 0; y < height; ++y) {
    for (Index x = 0; x < width; ++x) {
      const Complex place(2.0 * x / width - 1, 2.0 * y / height - 1);
      double power = 0;
      for (Index coil = 0; coil < count; ++coil) {
        // The field of a straight wire: it circles the wire and falls as 1/distance.
        const Complex wire = std::polar(1.5, 2 * std::numbers::pi * coil / count);
        power += std::norm(coils(x, y, 0, coil) = 1.0 / (place - wire));
      }
      for (Index coil = 0; coil < count; ++coil) coils(x, y, 0, coil) /= std::sqrt(power);
    }
  }
  return coils;
}

}  // namespace proxlens
