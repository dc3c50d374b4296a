#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/solvers/method.h"
#include "core/solvers/record.h"
#include "core/teaching/problem_constants.h"

namespace proxlens {

// What the theorems that cover one run promise for it. docs/teaching.md lists them.
struct RateBound {
  // The most that F − F* can be at each record: the least of the theorems' bounds, and infinite
  // where none says anything. Empty where no theorem covers the run.
  std::vector<double> gaps;
  // The bound that is least at the last record, such as "F − F* ≤ R²/(2 Σα)", or why there is none.
  std::string statement;
  bool linear = false;  // That bound falls by a fixed factor, and not as a power of k.
  bool ofBest = false;  // It limits the least F so far, so a single iterate may lie above it.
};

// `records` begin with the start. The steplengths are those that the run accepted.
RateBound rateBound(const ProblemConstants& problem, const Method& method,
                    std::span<const Record> records);

// "L = 1, μ = 0.0256, R = ‖x₀ − x*‖ = 4.44", as far as they are known.
std::string describe(const ProblemConstants& problem);

}  // namespace proxlens
