#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "core/array/shape.h"

namespace proxlens {

enum class Transform { forward, inverse, realForward, realInverse };

// An axis of a transform or of its batch, with strides in elements of the input and the output.
struct FourierAxis {
  Index length = 1;
  Index inputStride = 1;
  Index outputStride = 1;
};

// An unnormalised, out-of-place FFTW plan. It is estimated, never timed, so that every process
// computes the same bits. Threads may share it. Arrays must be aligned as Array's are.
template <class T>
class FourierPlan {
 public:
  using Complex = std::complex<T>;

  FourierPlan() = default;
  // The slowest axis comes first.
  FourierPlan(Transform transform, const std::vector<FourierAxis>& axes,
              const std::vector<FourierAxis>& batch = {});

  void operator()(const Complex* input, Complex* output) const;
  void operator()(const T* input, Complex* output) const;
  void operator()(Complex* destroyed, T* output) const;

 private:
  std::shared_ptr<void> plan_;
};

}  // namespace proxlens
