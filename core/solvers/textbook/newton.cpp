#include "core/array/vector_math.h"
#include "core/solvers/textbook/newton_system.h"
#include "core/solvers/textbook/textbook.h"

namespace proxlens {
namespace {

// Line-search Newton–CG: Algorithm 7.1 of Nocedal and Wright (2006).
template <class T>
class NewtonSolver final : public Solver<T> {
 public:
  NewtonSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        search_(method.search),
        system_(problem, method.linearIterations),
        trial_(this->current_),
        gradient_(this->smooth_.shape()),
        direction_(gradient_) {}

  StepArrays<T> arrays() const override { return {&trial_.x, &gradient_}; }

 private:
  StepStatus advance(const std::stop_token& stop) override {
    Point<T>& current = this->current_;
    this->smooth_.gradient(current, gradient_, nullptr);
    const double length = this->problem_.unit * std::sqrt(dot(gradient_, gradient_));
    if (!(length > 0)) return length == 0 ? StepStatus::stationary : StepStatus::diverged;

    // ∇²f d = −∇f, to a residual of min(½, √‖∇f‖) ‖∇f‖.
    combine(-1, gradient_, 0, gradient_, system_.rightSide());
    this->report_.innerIterations =
        system_.solve(current.x, gradient_, 0, std::min(0.5, std::sqrt(length)), direction_, stop);
    if (stop.stop_requested()) return StepStatus::interrupted;
    const double slope = dot(gradient_, direction_);
    if (!(slope < 0)) return StepStatus::exhausted;

    // Shrink λ from 1 until Armijo's test accepts x + λd.
    double lambda = 1;
    for (;; lambda *= search_.shrink) {
      if (stop.stop_requested()) return StepStatus::interrupted;
      if (lambda < leastShrink) return StepStatus::exhausted;
      combine(1, current.x, lambda, direction_, trial_.x);
      if (lambda == 1) {
        this->smooth_.transform(trial_);
      } else {
        interpolate(current.blurred, trial_.blurred, search_.shrink, trial_.blurred);
      }
      this->smooth_.evaluate(trial_);
      if (this->accepts(lambda, trial_.objective(),
                        current.objective() + search_.sufficient * lambda * slope,
                        this->roundOff()))
        break;
    }
    std::swap(current, trial_);
    this->report_.steplength = 1;
    this->report_.fraction = lambda;
    return StepStatus::moved;
  }

  SearchRule search_;
  NewtonSystem<T> system_;
  Point<T> trial_;  // Between iterations it holds the previous iterate.
  Array<T> gradient_;
  Array<T> direction_;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeNewtonSolver, NewtonSolver);

}  // namespace proxlens
