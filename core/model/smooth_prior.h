#pragma once

#include <memory>

#include "core/array/array.h"
#include "core/model/smooth_term.h"
#include "core/operators/grid.h"

namespace proxlens {

// The data term's share of ∇f and V, which the prior's own pass completes.
template <class T>
struct GradientSum {
  T* gradient = nullptr;      // Holds the data term's gradient.
  T* positivePart = nullptr;  // Null where V is not wanted.
  // The data term's V is this array, or else `uniform`, plus its gradient if `withGradient`.
  const T* base = nullptr;
  double uniform = 0;
  bool withGradient = false;
  Split split;
};

// A prior that is part of f, its weight included.
template <class T>
class SmoothPrior {
 public:
  virtual ~SmoothPrior() = default;

  virtual double value(const Array<T>& x) = 0;
  // Adds to the gradient, sets V, and returns the value.
  virtual double addGradient(const Array<T>& x, const GradientSum<T>& sum) = 0;
};

}  // namespace proxlens
