#pragma once

#include "core/restore/observer.h"
#include "core/solvers/solver.h"

namespace proxlens {

// Samples the line of the solver's last search. `forward` is an H of the caller's own, so that the
// solver's count of blurs stays as it is. Empty unless the solver has recorded an accepted trial.
template <class T>
SearchRay sampleSearchRay(const Solver<T>& solver, const Problem<T>& problem,
                          LinearOperator<T>& forward);

}  // namespace proxlens
