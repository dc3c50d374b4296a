#pragma once

#include "core/array/array.h"

namespace proxlens {

// A linear map H. Both directions overwrite `output`, which the caller has sized, and allocate
// nothing. An operator has scratch space, so it serves one run at a time.
template <class T>
class LinearOperator {
 public:
  virtual ~LinearOperator() = default;

  virtual Shape inputShape() const = 0;
  virtual Shape outputShape() const = 0;
  virtual void apply(const Array<T>& input, Array<T>& output) = 0;
  virtual void applyAdjoint(const Array<T>& input, Array<T>& output) = 0;
};

}  // namespace proxlens
