#pragma once

#include "core/solvers/loops/loops.h"

namespace proxlens {

// The loops of a first course, one to a file.

template <class T>
SolverPointer<T> makeSteepestSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeHeavyBallSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeConjugateGradientSolver(Problem<T>& problem, const Method& method,
                                             Array<T> start);
template <class T>
SolverPointer<T> makeCglsSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeNewtonSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeSubgradientSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeAdmmSolver(Problem<T>& problem, const Method& method, Array<T> start);
template <class T>
SolverPointer<T> makeTruncatedSvdSolver(Problem<T>& problem, const Method& method, Array<T> start);

}  // namespace proxlens
