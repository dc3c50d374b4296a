#pragma once

#include "core/blind/fusion/fusion.h"
#include "core/restore/plan.h"

namespace proxlens {

// The fusion of a plan that has one.
class FusedResult {
 public:
  // `data` is as stored, with NaN where a pixel is left out. `solved` is the solver's picture, in
  // the plan's light.
  FusedResult(Array<double> data, Array<double> solved, const Plan& plan, const Progress& progress);

  // Whether the solver's picture makes up most of the result at this pixel.
  bool keepsSolved(Index x, Index y) const;
  // As stored. Empty after a stop.
  Array<double> picture() && { return std::move(picture_); }

 private:
  Array<double> picture_;
  Array<float> solvedShare_;
};

}  // namespace proxlens
