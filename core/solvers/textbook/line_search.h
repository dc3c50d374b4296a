#pragma once

#include "core/solvers/solver.h"

namespace proxlens {

// The exact and the Wolfe search on φ(λ) = f(x + λd), from a solver's current x. H is linear, so
// after one blur of d a trial costs only the adjoint for its slope.
template <class T>
class LineSearch {
 public:
  LineSearch(Solver<T>& solver, const SearchRule& rule);

  Array<T>& direction() { return direction_.x; }
  // Tries `first` first, and stays within the bounds on x. Returns λ with the point in `trial`, or
  // 0 where it finds no descent. `gradient` is ∇f(x).
  double run(const Array<T>& gradient, double first, Point<T>& trial, const std::stop_token& stop);
  // ∇f at that point.
  Array<T>& endGradient() { return endGradient_; }

 private:
  struct Sample {
    double step = 0;
    double value = 0;
    double slope = 0;
  };

  double longestStep() const;
  void moveTo(double step, Point<T>& trial);
  Sample sampleAt(double step, Point<T>& trial);
  double exact(const Sample& start, const Array<T>& gradient, double step, double longest,
               Point<T>& trial, const std::stop_token& stop);
  double wolfe(const Sample& start, double step, double longest, Point<T>& trial,
               const std::stop_token& stop);

  Solver<T>& solver_;
  SearchRule rule_;
  bool quadratic_;
  Point<T> direction_;
  Array<T> endGradient_;
};

// Round-off gathers in an Hx that is only ever updated, so it is renewed after so many iterations.
constexpr int iterationsPerRenewal = 64;

}  // namespace proxlens
