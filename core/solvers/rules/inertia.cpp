#include "core/solvers/rules/inertia.h"

#include <algorithm>
#include <utility>

#include "core/array/vector_math.h"

namespace proxlens {

template <class T>
Inertia<T>::Inertia(const Method& method, const Shape& shape)
    : rule_(method.inertia),
      followsStep_(method.steplength.kind == SteplengthRule::Kind::carried &&
                   method.steplength.grows &&
                   (rule_.kind == Kind::chambolleDossal || rule_.kind == Kind::nesterov)),
      first_(rule_.delay) {
  if (rule_.kind == Kind::biggsAndrews) step_ = lastStep_ = Array<T>(shape);
}

// The rate 1/k² rests on αₖ₊₁ tₖ₊₁(tₖ₊₁ − 1) ≤ αₖ tₖ². That holds by itself while α only shrinks.
// Where α can grow, tₖ is first multiplied by √(αₖ/αₖ₊₁), which keeps it true.
template <class T>
double Inertia<T>::weight(int iteration, double stepRatio) {
  const int k = count(iteration);
  if (k < 0) return 0;
  const double t = followsStep_ && k > 0 ? momentum_ * std::sqrt(stepRatio) : momentum_;
  switch (rule_.kind) {
    case Kind::chambolleDossal:
      if (!followsStep_) return std::max(k - 1, 0) / (k + rule_.a);
      nextMomentum_ = k > 0 ? std::max(t + 1 / rule_.a, 1.0) : 1;
      return (momentum_ - 1) / nextMomentum_;
    case Kind::nesterov:
      nextMomentum_ = (1 + std::sqrt(1 + 4 * rule_.rho * t * t)) / 2;
      return (momentum_ - 1) / nextMomentum_;
    // A restart does not put off the cutoff, on which the proof of convergence relies.
    case Kind::cutoff:
      return iteration <= rule_.cutoff ? k / (k + 1.0) : std::ldexp(1.0, -iteration);
    case Kind::biggsAndrews: return correlation_;
    case Kind::formula:  // TypedRules has it.
    case Kind::none: break;
  }
  return 0;
}

template <class T>
void Inertia<T>::restartAt(int iteration) {
  first_ = iteration;
  momentum_ = nextMomentum_ = 1;
}

template <class T>
void Inertia<T>::observe(const Array<T>& origin, const Array<T>& result, bool rose) {
  momentum_ = nextMomentum_;
  if (rule_.kind != Kind::biggsAndrews) return;
  std::swap(step_, lastStep_);
  combine(1, result, -1, origin, step_);
  const double size = dot(lastStep_, lastStep_);
  // This rule has no other safeguard, so it restarts with β = 0 whenever F rose.
  correlation_ = size > 0 && !rose ? std::clamp(dot(step_, lastStep_) / size, 0.0, 1.0) : 0;
}

template class Inertia<float>;
template class Inertia<double>;

}  // namespace proxlens
