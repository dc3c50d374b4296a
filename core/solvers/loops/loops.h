#pragma once

#include "core/solvers/solver.h"

namespace proxlens {

// A search gives up once its step has shrunk by this factor.
constexpr double leastShrink = 1e-25;

// One factory for each Loop, in a file of its own.

template <class T>
using SolverPointer = std::unique_ptr<Solver<T>>;

template <class T>
SolverPointer<T> makeDirectionSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeExtrapolationSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeLipschitzSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeQuasiNewtonSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeChambollePockSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makePidSplitSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeWienerSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeFourierConjugateSolver(Problem<T>& problem, const Method& method,
                                            Array<T> start);

}  // namespace proxlens

// Defines such a factory, in both precisions, for a class whose constructor takes the same.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names.
#define PROXLENS_SOLVER_FACTORY(factory, Class)                                         \
  template <class T>                                                                    \
  SolverPointer<T> factory(Problem<T>& problem, const Method& method, Array<T> start) { \
    return std::make_unique<Class<T>>(problem, method, std::move(start));               \
  }                                                                                     \
  template SolverPointer<float> factory(Problem<float>&, const Method&, Array<float>);  \
  template SolverPointer<double> factory(Problem<double>&, const Method&, Array<double>)
// NOLINTEND(bugprone-macro-parentheses)
