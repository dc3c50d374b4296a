#pragma once

#include <optional>

#include "core/base/function_ref.h"
#include "core/model/blur.h"
#include "core/operators/grid.h"
#include "core/operators/tile_transform.h"

namespace proxlens {

// (HᵀH + p(∇ᵀ∇))⁻¹ with H and ∇ periodic, by Fourier transform on all cores. On a grid that is not
// periodic it pads to a fast size, and serves as a preconditioner. So it does for a blur that
// varies, whose kernels' power it averages.
template <class T>
class CirculantInverse {
 public:
  using Penalty = FunctionRef<double(double laplacian, Index channel)>;
  // `quickest` pads further, to the lengths that FFTW is best at.
  enum class Padding { least, quickest };

  CirculantInverse(const Grid& grid, const std::optional<Blur>& blur, Penalty penalty,
                   Padding padding = Padding::least);

  // The two may be one array.
  void apply(const Array<T>& input, Array<T>& output);

 private:
  using Transform = TileTransform<T>;

  Array<T> powerOf(const Blur& blur);

  Transform transform_;
  std::vector<typename Transform::Scratch> scratch_;
  ComplexArray<T> slices_;
  Array<T> factors_;  // As the transform lays a spectrum out, with its scale.
};

}  // namespace proxlens
