#pragma once

#include "core/array/array.h"
#include "core/base/function_ref.h"

namespace proxlens {

// Minimises a smooth convex function over x ≥ 0 by FISTA, with a fixed step for each value.
inline Array<float> nonnegativeFit(Array<float> x,
                                   FunctionRef<Array<float>(const Array<float>&)> gradientAt,
                                   const Array<float>& steps, int iterations) {
  Array<float> ahead = x;
  for (int count = 0; count < iterations; ++count) {
    const Array<float> gradient = gradientAt(ahead);
    const auto inertia = static_cast<float>(count / (count + 3.0));
    for (Index i = 0; i < x.size(); ++i) {
      const float next = std::max(ahead[i] - steps[i] * gradient[i], 0.0F);
      ahead[i] = next + inertia * (next - x[i]);
      x[i] = next;
    }
  }
  return x;
}

}  // namespace proxlens
