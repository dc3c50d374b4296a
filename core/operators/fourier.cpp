#include "core/operators/fourier.h"

#include "core/operators/boundary.h"

namespace proxlens {
namespace {

template <class T>
FourierPlan<T> wholeArrayPlan(Transform transform, const Shape& logical, const Shape& input,
                              const Shape& output) {
  return FourierPlan<T>(transform,
                        {{logical.depth, input.width * input.height, output.width * output.height},
                         {logical.height, input.width, output.width},
                         {logical.width, 1, 1}},
                        {{logical.channels, input.voxels(), output.voxels()}});
}

}  // namespace

Index fastLength(Index length) {
  for (length = std::max<Index>(length, 1);; ++length) {
    Index rest = length;
    for (const Index prime : {2, 3, 5, 7}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return length;
  }
}

template <class T>
RealFourier<T>::RealFourier(const Shape& shape)
    : shape_(shape),
      forward_(wholeArrayPlan<T>(Transform::realForward, shape, shape, spectrumShape())),
      inverse_(wholeArrayPlan<T>(Transform::realInverse, shape, spectrumShape(), shape)) {}

template <class T>
Shape RealFourier<T>::spectrumShape() const {
  return {shape_.width / 2 + 1, shape_.height, shape_.depth, shape_.channels};
}

template <class T>
void RealFourier<T>::forward(const Array<T>& input, ComplexArray<T>& spectrum) const {
  forward_(input.data(), spectrum.data());
}

template <class T>
void RealFourier<T>::inverse(ComplexArray<T>& destroyed, Array<T>& output) const {
  inverse_(destroyed.data(), output.data());
  const T scale = T{1} / static_cast<T>(shape_.voxels());
  for (T& value : output) value *= scale;
}

template <class T>
ComplexArray<T> RealFourier<T>::transfer(const Array<T>& psf) const {
  const Shape& size = psf.shape();
  Array<T> kernel(shape_);
  for (Index channel = 0; channel < shape_.channels; ++channel) {
    for (Index z = 0; z < size.depth; ++z) {
      for (Index y = 0; y < size.height; ++y) {
        const T* source = psf.row(y, z, channel % size.channels);
        T* target = kernel.row(wrapped(y - size.height / 2, shape_.height),
                               wrapped(z - size.depth / 2, shape_.depth), channel);
        for (Index x = 0; x < size.width; ++x) {
          target[wrapped(x - size.width / 2, shape_.width)] += source[x];
        }
      }
    }
  }
  ComplexArray<T> spectrum(spectrumShape());
  forward(kernel, spectrum);
  return spectrum;
}

template <class T>
ComplexFourier<T>::ComplexFourier(const Shape& shape)
    : forward_(wholeArrayPlan<T>(Transform::forward, shape, shape, shape)),
      inverse_(wholeArrayPlan<T>(Transform::inverse, shape, shape, shape)) {}

template class RealFourier<float>;
template class RealFourier<double>;
template class ComplexFourier<float>;
template class ComplexFourier<double>;

}  // namespace proxlens
