#include "core/array/vector_math.h"
#include "core/solvers/textbook/newton_system.h"
#include "core/solvers/textbook/textbook.h"
#include "core/solvers/textbook/unsearched.h"

namespace proxlens {
namespace {

// ADMM on f(v) + g(x) with v = x, in the scaled form of Boyd and others (2011), section 3.1.1. It
// reports x, which meets the constraint.
template <class T>
class AdmmSolver final : public UnsearchedSolver<T> {
 public:
  AdmmSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : UnsearchedSolver<T>(problem, method, std::move(start)),
        penalty_(method.penalty > 0 ? method.penalty : lipschitzOf(problem, this->current_.x) / 10),
        system_(problem, method.linearIterations),
        fitted_(this->current_),
        multiplier_(this->smooth_.shape()),
        change_(multiplier_) {}

 private:
  StepStatus advance(const std::stop_token& stop) override {
    // v ← argmin f(v) + (μ/2)‖v − x + u‖². f is quadratic, so one Newton step is the answer.
    Array<T>& v = fitted_.x;
    Array<T>& right = system_.rightSide();
    this->smooth_.transform(fitted_);
    this->smooth_.gradient(fitted_, this->gradient_, nullptr);
    combine(1, this->current_.x, -1, v, right);
    combine(1, right, -1, multiplier_, right);
    combine(penalty_, right, -1, this->gradient_, right);
    this->report_.innerIterations = system_.solve(
        v, this->gradient_, penalty_, std::sqrt(std::numeric_limits<T>::epsilon()), change_, stop);
    combine(1, v, 1, change_, v);

    // x ← prox_{g/μ}(v + u), and u ← u + v − x.
    combine(1, multiplier_, 1, v, multiplier_);
    this->gradient_.fill(0);
    this->stepFrom(multiplier_, 1 / penalty_, stop);
    if (stop.stop_requested()) return StepStatus::interrupted;
    combine(1, multiplier_, -1, this->trial_.x, multiplier_);
    return this->accept(1 / penalty_);
  }

  double penalty_;
  NewtonSystem<T> system_;
  Point<T> fitted_;
  Array<T> multiplier_;
  Array<T> change_;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeAdmmSolver, AdmmSolver);

}  // namespace proxlens
