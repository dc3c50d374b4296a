#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include "core/model/problem.h"
#include "core/solvers/method.h"
#include "core/solvers/record.h"

namespace proxlens {

enum class StepStatus {
  moved,
  stationary,  // The step is exactly zero: this is a minimiser.
  exhausted,   // Round-off hides any further descent.
  diverged,
  interrupted,
};

// The arrays of the last step, valid until the next. Null where the method has no such thing.
template <class T>
struct StepArrays {
  const Array<T>* origin = nullptr;  // Where ∇f was taken: the last iterate, or its extrapolation.
  const Array<T>* gradient = nullptr;  // ∇f there.
  const Array<T>* metric = nullptr;    // S.
};

template <class T>
class LineSearch;

// A state and a step. Stopping, timing and reporting belong to the driver.
template <class T>
class Solver {
 public:
  virtual ~Solver() = default;

  // One iteration. Unless it returns `moved`, the current point is still a good iterate.
  StepStatus step(const std::stop_token& stop);

  const Point<T>& current() const { return current_; }
  // Gives up the current x, and so ends the solver.
  Array<T> release() && { return std::move(current_.x); }
  // The state after the last step, but for the seconds.
  Record record() const;
  virtual StepArrays<T> arrays() const { return {}; }

  // ‖x − prox_g(x − ∇f(x))‖, which is 0 just where x is stationary. It is not counted as work, and
  // changes no later step.
  double gradientMappingNorm();

  // Off by default, and costs nothing while off.
  void recordTrials(bool on);
  const std::vector<Trial>& trials() const { return trials_; }
  // What round-off alone can add to an objective near the current one, in the units of a record.
  double resolution() const { return roundOff() * problem_.unit * problem_.unit; }

 protected:
  Solver(Problem<T>& problem, Array<T> start);

  // Moves `current_`, and notes its α, λ and β in `report_`.
  virtual StepStatus advance(const std::stop_token& stop) = 0;

  friend class LineSearch<T>;

  // Fills in Hx, f and g from point.x.
  void complete(Point<T>& point);
  // The test left ≤ right + slack, counted and recorded. Its sides are objectives, or lengths.
  bool accepts(double step, double left, double right, double slack, bool lengths = false);
  // Counts and records a test that was decided elsewhere.
  void note(const Trial& trial, bool lengths = false);
  // What round-off alone can add to an objective near the current one.
  double roundOff() const;

  Problem<T>& problem_;
  SmoothTerm<T>& smooth_;
  ProximalTerm<T>& proximal_;
  Point<T> current_;
  int iteration_ = 0;
  Record report_;

 private:
  std::int64_t earlierApplications_;
  bool recording_ = false;
  std::vector<Trial> trials_;
  std::unique_ptr<ProximalTerm<T>> spareProximal_;  // An inexact step remembers its last call.
};

// The start is projected onto the constraint. The problem must outlive the solver.
template <class T>
std::unique_ptr<Solver<T>> makeSolver(Problem<T>& problem, const Method& method, Array<T> start);

}  // namespace proxlens
