#include "core/array/vector_math.h"
#include "core/solvers/rules/curvature.h"
#include "core/solvers/textbook/textbook.h"
#include "core/solvers/textbook/unsearched.h"

namespace proxlens {
namespace {

// Polyak's x ← x − α∇f(x) + β(x − previous), followed by the proximal step of g. Unlike in FISTA,
// the gradient is taken before the extrapolation.
template <class T>
class HeavyBallSolver final : public UnsearchedSolver<T> {
 public:
  HeavyBallSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : UnsearchedSolver<T>(problem, method, std::move(start)),
        beta_(method.momentum),
        alpha_(method.steplength.initial > 0
                   ? method.steplength.initial
                   : 1.9 * (1 - beta_) / lipschitzOf(problem, this->current_.x)),
        carried_(this->smooth_.shape()) {}

  StepArrays<T> arrays() const override { return {&this->trial_.x, &this->gradient_}; }

 private:
  StepStatus advance(const std::stop_token& stop) override {
    this->smooth_.gradient(this->current_, this->gradient_, nullptr);
    interpolate(this->current_.x, this->trial_.x, -beta_, carried_);
    this->stepFrom(carried_, alpha_, stop);
    if (stop.stop_requested()) return StepStatus::interrupted;
    this->report_.inertia = beta_;
    return this->accept(alpha_);
  }

  double beta_;
  double alpha_;
  Array<T> carried_;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeHeavyBallSolver, HeavyBallSolver);

}  // namespace proxlens
