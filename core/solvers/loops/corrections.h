#pragma once

#include <array>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "core/model/proximal_term.h"

namespace proxlens {

// The last m steps s and changes of gradient y of L-BFGS, and the two passes over them that replace
// its two-loop recursion. In single precision they are kept in 16 bits: they only shape a
// direction, and would otherwise be half of all the memory and its traffic.
template <class T>
class Corrections {
 public:
  using Stored = std::conditional_t<std::is_same_v<T, float>, std::uint16_t, T>;

  static constexpr int mostPairs = 20;
  // Values of each array that one pass holds in the first-level cache.
  static constexpr Index chunk = 2048 / sizeof(T);

  // The pairs as a kernel takes them.
  struct History {
    std::array<const Stored*, mostPairs> steps;
    std::array<const Stored*, mostPairs> changes;
    int count;
  };

  // Inner products over the free variables. Pairs count from the oldest, and i ≤ j. With
  // j = count the gradient stands in for yⱼ.
  struct Products {
    const double* values;
    int count;

    // ⟨sᵢ, yⱼ⟩ and ⟨Syᵢ, yⱼ⟩.
    double stepChange(int i, int j) const { return values[2 * (i + (count + 1) * j)]; }
    double changeChange(int i, int j) const { return values[2 * (i + (count + 1) * j) + 1]; }
  };

  Corrections(const Shape& shape, int capacity);

  int count() const { return count_; }
  void clear() { count_ = 0; }
  // Begins a new pair with s = x − previous, dropping the oldest where there is no room.
  void addStep(const Array<T>& x, const Array<T>& previous);
  // Completes it with y = gradient − previous.
  void addChange(const Array<T>& gradient, const Array<T>& previous);

  // A variable is free where the metric is positive.
  Products measure(const Array<T>& gradient, const Array<T>& metric);

  // result = clip(x + d), d = −S(a₀∇f + Σ aⱼyⱼ) − Σ bⱼsⱼ on the free variables and −a₀|S|∇f on
  // the others. Returns ⟨∇f, result − x⟩.
  struct Mix {
    double gradient;
    const double* changes;
    const double* steps;
  };
  double move(const Array<T>& x, const Array<T>& gradient, const Array<T>& metric, const Mix& mix,
              const Bounds& bounds, Array<T>& result) const;

 private:
  History history() const;

  std::vector<Array<Stored>> steps_;
  std::vector<Array<Stored>> changes_;
  int count_ = 0;
  Array<double> partial_;  // The products of each block; the first row becomes their sum.
  Array<T> scratch_;
};

}  // namespace proxlens
