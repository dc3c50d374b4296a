#include "core/solvers/rules/inertia.h"

#include <utility>

#include "core/array/vector_math.h"

namespace proxlens {

template <class T>
Inertia<T>::Inertia(const InertiaRule& rule, const Shape& shape) : rule_(rule) {
  if (rule.kind == Kind::biggsAndrews) step_ = lastStep_ = Array<T>(shape);
}

template <class T>
double Inertia<T>::next(int iteration) {
  const int k = iteration - rule_.delay;
  if (k < 0) return 0;
  switch (rule_.kind) {
    case Kind::chambolleDossal: return std::max(k - 1, 0) / (k + rule_.a);
    case Kind::nesterov: {
      const double next = (1 + std::sqrt(1 + 4 * rule_.rho * nesterov_ * nesterov_)) / 2;
      return (std::exchange(nesterov_, next) - 1) / next;
    }
    case Kind::cutoff: return k <= rule_.cutoff ? k / (k + 1.0) : std::ldexp(1.0, -k);
    case Kind::biggsAndrews: return correlation_;
    case Kind::none: break;
  }
  return 0;
}

template <class T>
void Inertia<T>::observe(const Array<T>& origin, const Array<T>& result, bool rose) {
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
