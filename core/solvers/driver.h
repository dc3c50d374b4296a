#pragma once

#include <functional>
#include <stop_token>

#include "core/solvers/limits.h"
#include "core/solvers/solver.h"

namespace proxlens {

struct Outcome {
  StopReason reason = StopReason::iterations;
  Record last;  // Of the iterate that the solver is left at.
};

// Called with the start and after each iteration, off the clock, so it may block to pause the run.
// Returning false ends the run as converged: the caller's own target is met.
using IterationCallback = std::function<bool(const Record&)>;

// Steps the solver until a limit is reached, and leaves it at its last good iterate.
template <class T>
Outcome drive(Solver<T>& solver, const Limits& limits, const IterationCallback& onIteration = {},
              const std::stop_token& stop = {});

}  // namespace proxlens
