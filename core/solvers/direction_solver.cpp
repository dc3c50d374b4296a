#include "core/array/vector_math.h"
#include "core/solvers/forward_backward.h"
#include "core/solvers/loops.h"

namespace proxlens {
namespace {

// Algorithm 1 of Bonettini and Prato (2015), and VMILA and the NVMBB family after it:
// d = T(x; α, S) − x, then x ← x + λd with λ shrunk from 1 until the search accepts.
template <class T>
class DirectionSolver final : public ForwardBackward<T> {
 public:
  DirectionSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : ForwardBackward<T>(problem, method, std::move(start)) {}

 private:
  StepStatus advance(const std::stop_token& stop) override {
    const Point<T>& origin = this->beginAtOrigin();
    Point<T>& trial = this->trial_;
    const double steplength = this->proposeSteplength();
    const StepResult step = this->stepFrom(origin, this->gradient_, steplength, trial, stop);
    if (stop.stop_requested()) return StepStatus::interrupted;
    if (step.distance == 0) return StepStatus::stationary;

    const double shrink = this->method_.search.shrink;
    double fraction = 1;
    while (!this->passes(step, steplength, fraction, fraction)) {
      fraction *= shrink;
      if (fraction < leastShrink || stop.stop_requested()) return this->failure(stop);
      // H is linear, so a shorter trial costs no blur.
      interpolate(origin.x, trial.x, shrink, trial.x);
      interpolate(origin.image, trial.image, shrink, trial.image);
      trial.nonsmooth = this->proximal_.value(trial.x);
    }
    return this->accept(steplength, fraction);
  }
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeDirectionSolver, DirectionSolver);

}  // namespace proxlens
