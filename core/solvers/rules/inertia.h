#pragma once

#include "core/model/smooth_term.h"
#include "core/solvers/method.h"

namespace proxlens {

// The weights β of an InertiaRule.
template <class T>
class Inertia {
 public:
  Inertia(const Method& method, const Shape& shape);

  // Whether β depends on α, as it must where α can grow.
  bool followsStep() const { return followsStep_; }
  // β for this iteration, if the last α accepted is `stepRatio` times the one tried now.
  double weight(int iteration, double stepRatio);
  // Ends the iteration with the step that was taken, and whether it raised F.
  void observe(const Array<T>& origin, const Array<T>& result, bool rose);
  // The iterations since the sequence began.
  int count(int iteration) const { return iteration - first_; }
  // The sequence of weights begins again at this iteration.
  void restartAt(int iteration);

 private:
  using Kind = InertiaRule::Kind;

  InertiaRule rule_;
  bool followsStep_;
  int first_;            // The iteration at which the sequence began.
  double momentum_ = 1;  // tₖ in βₖ = (tₖ − 1)/tₖ₊₁.
  double nextMomentum_ = 1;
  double correlation_ = 0;
  Array<T> step_;
  Array<T> lastStep_;
};

}  // namespace proxlens
