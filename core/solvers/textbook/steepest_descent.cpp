#include "core/array/vector_math.h"
#include "core/solvers/loops/forward_backward.h"
#include "core/solvers/textbook/line_search.h"
#include "core/solvers/textbook/textbook.h"

namespace proxlens {
namespace {

// The direction loop under an exact or a Wolfe search. With S = 1, α = 1 and no constraint,
// d = −∇f(x): this is steepest descent.
template <class T>
class SteepestSolver final : public ForwardBackward<T> {
 public:
  SteepestSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : ForwardBackward<T>(problem, method, std::move(start)), line_(*this, method.search) {}

 private:
  StepStatus advance(const std::stop_token& stop) override {
    const Point<T>& x = this->current_;
    this->takeGradient(line_.endGradient());
    this->updateMetric(x);
    const double alpha = this->firstSteplength();

    // d = T(x; α, S) − x.
    if (this->proximalStep(x, this->gradient_, alpha, this->trial_, stop).distance == 0)
      return StepStatus::stationary;
    combine(1, this->trial_.x, -1, x.x, line_.direction());

    const double lambda = line_.run(this->gradient_, 1, this->trial_, stop);
    return lambda > 0 ? this->accept(alpha, lambda) : this->failure(stop);
  }

  LineSearch<T> line_;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeSteepestSolver, SteepestSolver);

}  // namespace proxlens
