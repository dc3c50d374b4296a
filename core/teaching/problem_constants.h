#pragma once

#include <cmath>
#include <stop_token>

namespace proxlens {

template <class T>
class Array;
template <class T>
struct Problem;
struct PosedProblem;

// What the theorems on rates of convergence ask about min F = f + g, from one start x₀.
struct ProblemConstants {
  bool convex = false;          // Both f and g are known to be.
  bool exactStep = false;       // The proximal step of g has a formula.
  bool smooth = false;          // g = 0.
  bool quadratic = false;       // f is.
  double lipschitz = HUGE_VAL;  // L, of ∇f on the whole space; infinite where none is known.
  double convexity = 0;         // μ, the modulus of strong convexity of f, or a lower bound on it.
  double priorSlope = 0;        // The Lipschitz constant of the prior in g.
  double minimum = NAN;         // F*.
  double distance = NAN;        // ‖x₀ − x*‖.
};

// All but the minimum and the distance.
ProblemConstants constantsOf(Problem<double>& problem, const Array<double>& start);

// All of them. x* is the lowest point that the quickest method reaches in so many iterations. A
// bound that is built on it limits F even where that point is not quite the minimiser.
ProblemConstants measureConstants(const PosedProblem& problem, int iterations,
                                  const std::stop_token& stop = {});

}  // namespace proxlens
