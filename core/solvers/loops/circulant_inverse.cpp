#include "core/solvers/loops/circulant_inverse.h"

#include "core/array/vector_math.h"
#include "core/operators/differences.h"

namespace proxlens {
namespace {

Shape transformShape(const Grid& grid) {
  const Shape& shape = grid.shape;
  if (grid.periodic) return shape;
  return {fastLength(shape.width), fastLength(shape.height), fastLength(shape.depth),
          shape.channels};
}

template <class T>
void copyCorner(const Shape& corner, const Array<T>& from, Array<T>& to) {
  for (Index channel = 0; channel < corner.channels; ++channel) {
    for (Index z = 0; z < corner.depth; ++z) {
      for (Index y = 0; y < corner.height; ++y) {
        std::copy_n(from.row(y, z, channel), corner.width, to.row(y, z, channel));
      }
    }
  }
}

}  // namespace

template <class T>
CirculantInverse<T>::CirculantInverse(const Grid& grid, const std::optional<Blur>& blur,
                                      const std::function<double(double)>& penalty)
    : padded_(transformShape(grid)),
      fourier_(padded_.shape()),
      spectrum_(fourier_.spectrumShape()),
      factors_(fourier_.spectrumShape()) {
  const Grid periodic{padded_.shape(), true, grid.depthScale};
  // An operator that is not a blur has no kernel, and the identity stands in.
  const ComplexArray<double> transfer =
      RealFourier<double>(periodic.shape)
          .transfer(blur ? blur->kernels() : Array<double>(Shape{1}, 1));
  for (Index index = 0; index < factors_.size(); ++index) {
    const double eigenvalue =
        std::norm(transfer[index]) + penalty(laplacianEigenvalue(periodic, index));
    factors_[index] =
        static_cast<T>(1 / std::max<double>(eigenvalue, std::numeric_limits<T>::epsilon()));
  }
}

template <class T>
void CirculantInverse<T>::apply(const Array<T>& input, Array<T>& output) {
  if (padded_.shape() != input.shape()) padded_.fill(0);
  copyCorner(input.shape(), input, padded_);
  fourier_.forward(padded_, spectrum_);
  multiplySpectra(spectrum_.data(), factors_.data(), spectrum_.size(), false, Writing::replacing,
                  spectrum_.data());
  fourier_.inverse(spectrum_, padded_);
  copyCorner(output.shape(), padded_, output);
}

template class CirculantInverse<float>;
template class CirculantInverse<double>;

}  // namespace proxlens
