#pragma once

#include "core/solvers/solver.h"

namespace proxlens {

// Holds a point and its objective where no step will be taken, without a method's arrays.
template <class T>
class IdleSolver final : public Solver<T> {
 public:
  IdleSolver(Problem<T>& problem, Array<T> point) : Solver<T>(problem, std::move(point)) {}

 private:
  StepStatus advance(const std::stop_token&) override { return StepStatus::stationary; }
};

}  // namespace proxlens
