#include "core/solvers/forward_backward.h"
#include "core/solvers/loops.h"

namespace proxlens {
namespace {

// Algorithm 1 of Bonettini, Porta and Ruggiero (2016), of which FISTA and SpaRSA are cases:
// y = P(x + β(x − previous)), then x ← T(y; α, S) with α shrunk until the search accepts.
template <class T>
class ExtrapolationSolver final : public ForwardBackward<T> {
 public:
  ExtrapolationSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : ForwardBackward<T>(problem, method, std::move(start)) {}

 private:
  StepStatus advance(const std::stop_token& stop) override {
    const Point<T>& origin = this->beginAtOrigin();
    const double first = this->proposeSteplength();
    for (double steplength = first; steplength >= first * leastShrink;
         steplength *= this->method_.search.shrink) {
      const StepResult step =
          this->stepFrom(origin, this->gradient_, steplength, this->trial_, stop);
      if (stop.stop_requested()) break;
      if (step.distance == 0 && this->report_.inertia == 0) return StepStatus::stationary;
      if (this->passes(step, steplength, 1, steplength)) return this->accept(steplength, 1);
    }
    return this->failure(stop);
  }
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeExtrapolationSolver, ExtrapolationSolver);

}  // namespace proxlens
