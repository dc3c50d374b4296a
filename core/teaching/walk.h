#pragma once

#include <optional>
#include <vector>

#include "core/solvers/method.h"
#include "core/solvers/record.h"
#include "core/teaching/landscape.h"
#include "core/teaching/rate_bound.h"

namespace proxlens {

// The two halves of a forward-backward step.
struct StepHalves {
  Point2 origin;    // y, where the gradient was taken.
  Point2 metric;    // The diagonal of S.
  Point2 forward;   // y − αS∇f(y).
  Point2 proximal;  // Where the proximal step takes that.
};

// An iterate, and how the method reached it.
struct Footstep {
  Point2 place;
  Record record;
  std::vector<Trial> trials;
  std::optional<StepHalves> halves;  // Not at the start, nor for a method of another kind.
};

// The path of one of the real solvers over a landscape.
struct Walk {
  std::vector<Footstep> footsteps;  // The start first.
  StopReason reason = StopReason::iterations;

  // F*: the objective at the minimiser nearest to the walk's end; NaN where there is none.
  double goal(const std::vector<Footstep>& minimisers) const;
  // The iteration from which F − F* stays within 10⁻⁶ of its value at the start.
  std::optional<int> arrival(const std::vector<Footstep>& minimisers) const;
  RateBound bound(const ProblemConstants& constants, const Method& method) const;
};

constexpr int walkIterations = 200;  // Of a path that the window shows.

// With `seconds`, it ends once it has taken that long.
Walk walk(const Landscape& landscape, const Method& method, Point2 start, int iterations,
          double seconds = 0);

// The local minimisers, the lowest first, found by walking from all over the landscape. A typed one
// may have none.
std::vector<Footstep> minimisers(const Landscape& landscape);

// For walks from this start, given those minimisers.
ProblemConstants constantsOf(const Landscape& landscape, const std::vector<Footstep>& minimisers,
                             Point2 start);

}  // namespace proxlens
