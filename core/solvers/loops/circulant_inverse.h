#pragma once

#include <functional>
#include <optional>

#include "core/model/blur.h"
#include "core/operators/fourier.h"
#include "core/operators/grid.h"

namespace proxlens {

// (HᵀH + p(∇ᵀ∇))⁻¹ with H and ∇ periodic, by Fourier transform. On a grid that is not periodic it
// pads to a fast size, and serves as a preconditioner.
template <class T>
class CirculantInverse {
 public:
  CirculantInverse(const Grid& grid, const std::optional<Blur>& blur,
                   const std::function<double(double laplacian)>& penalty);

  void apply(const Array<T>& input, Array<T>& output);

 private:
  Array<T> padded_;
  RealFourier<T> fourier_;
  ComplexArray<T> spectrum_;
  ComplexArray<T> factors_;
};

}  // namespace proxlens
