#pragma once

#include <memory>

#include "core/operators/boundary.h"
#include "core/operators/linear_operator.h"

namespace proxlens {

// H: convolution with the PSF. Copies share their kernels.
class Blur {
 public:
  // One kernel, or one for each channel, centred at ⌊size/2⌋.
  Blur(Array<double> kernels);
  explicit Blur(std::shared_ptr<const Array<double>> kernels) : kernels_(std::move(kernels)) {}

  const Array<double>& kernels() const { return *kernels_; }
  const Shape& shape() const { return kernels_->shape(); }

  // H, from the unknown onto a frame of this shape.
  template <class T>
  std::unique_ptr<LinearOperator<T>> operatorFor(const Shape& frame, Boundary boundary) const;

  // How far from its centre along an axis every kernel holds nine tenths of its light.
  Index reach(int axis) const;
  // The standard deviation of the light along x or y.
  double spread(int axis) const;

  // The same blur on pixels `bin` times as wide and as high.
  Blur binned(int bin) const;

 private:
  std::shared_ptr<const Array<double>> kernels_;
};

}  // namespace proxlens
