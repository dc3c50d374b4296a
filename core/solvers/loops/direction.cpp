#include "core/array/vector_math.h"
#include "core/solvers/loops/forward_backward.h"
#include "core/solvers/loops/loops.h"

namespace proxlens {
namespace {

// SGP (Bonettini, Zanella and Zanni, 2009), as Algorithm 2 of Bonettini and Prato (2015) states it.
// VMILA and the NVMBB family are the same loop with a proximal step and other searches.
template <class T>
class DirectionSolver final : public ForwardBackward<T> {
 public:
  DirectionSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : ForwardBackward<T>(problem, method, std::move(start)) {}

 private:
  StepStatus advance(const std::stop_token& stop) override {
    const Point<T>& x = this->current_;
    Point<T>& trial = this->trial_;

    // Steps 1 and 2: choose the steplength α and the metric S, on which α depends.
    this->takeGradient();
    this->updateMetric(x);
    const double alpha = this->firstSteplength();

    // Steps 3 and 4: the direction is d = T(x; α, S) − x. Where it is zero, x is stationary.
    const StepResult step = this->forwardBackward(x, this->gradient_, alpha, trial, stop);
    if (stop.stop_requested()) return StepStatus::interrupted;
    if (step.distance == 0) return StepStatus::stationary;

    // Step 5: shrink λ from 1 by the factor θ, until the search accepts x + λd.
    const double theta = this->method_.search.shrink;
    double lambda = 1;
    while (!this->searchAccepts(step, alpha, lambda)) {
      lambda *= theta;
      if (lambda < leastShrink || stop.stop_requested()) return this->failure(stop);
      // H is linear, so a shorter trial costs no blur.
      interpolate(x.x, trial.x, theta, trial.x);
      interpolate(x.blurred, trial.blurred, theta, trial.blurred);
      trial.nonsmooth = this->proximal_.value(trial.x);
    }

    // Step 6: x ← x + λd.
    return this->accept(alpha, lambda);
  }
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeDirectionSolver, DirectionSolver);

}  // namespace proxlens
