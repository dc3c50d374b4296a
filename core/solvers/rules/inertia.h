#pragma once

#include "core/model/smooth_term.h"
#include "core/solvers/method.h"

namespace proxlens {

// The weights β of an InertiaRule.
template <class T>
class Inertia {
 public:
  Inertia(const InertiaRule& rule, const Shape& shape);

  // Called once for each iteration, in order.
  double next(int iteration);
  // Tells the rule that learns from it about the step just taken, and whether it raised F.
  void observe(const Array<T>& origin, const Array<T>& result, bool rose);

 private:
  using Kind = InertiaRule::Kind;

  InertiaRule rule_;
  double nesterov_ = 1;  // t.
  double correlation_ = 0;
  Array<T> step_;
  Array<T> lastStep_;
};

}  // namespace proxlens
