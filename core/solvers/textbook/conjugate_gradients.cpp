#include "core/array/vector_math.h"
#include "core/solvers/textbook/line_search.h"
#include "core/solvers/textbook/textbook.h"

namespace proxlens {
namespace {

// Nonlinear conjugate gradients: Algorithm 5.4 of Nocedal and Wright (2006). On a quadratic, the
// exact search makes it the linear method of Hestenes and Stiefel (1952).
template <class T>
class ConjugateGradientSolver final : public Solver<T> {
 public:
  ConjugateGradientSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        fletcherReeves_(method.fletcherReeves),
        line_(*this, method.search),
        trial_(this->current_),
        gradient_(this->smooth_.shape()) {}

  StepArrays<T> arrays() const override { return {&trial_.x, &gradient_}; }

 private:
  StepStatus advance(const std::stop_token& stop) override {
    // The last search has left the new gradient.
    Array<T>& fresh = line_.endGradient();
    if (this->iteration_ == 0) this->smooth_.gradient(this->current_, fresh, nullptr);
    const double size = dot(fresh, fresh);
    if (!(size > 0)) return size == 0 ? StepStatus::stationary : StepStatus::diverged;
    const double overlap = fletcherReeves_ ? 0 : dot(fresh, gradient_);
    double beta = lastSize_ > 0 ? std::max((size - overlap) / lastSize_, 0.0) : 0;
    std::swap(gradient_, fresh);

    // d ← −∇f + βd, or −∇f alone where that would not descend.
    Array<T>& direction = line_.direction();
    if (beta * dot(gradient_, direction) >= size) beta = 0;
    combine(beta, direction, -1, gradient_, direction);

    const double alpha = line_.run(gradient_, lastSteplength_, trial_, stop);
    if (stop.stop_requested()) return StepStatus::interrupted;
    if (alpha == 0) return StepStatus::exhausted;
    std::swap(this->current_, trial_);
    lastSize_ = size;
    lastSteplength_ = this->report_.steplength = alpha;
    this->report_.fraction = 1;
    this->report_.inertia = beta;
    return StepStatus::moved;
  }

  bool fletcherReeves_;
  LineSearch<T> line_;
  Point<T> trial_;  // Between iterations it holds the previous iterate.
  Array<T> gradient_;
  double lastSize_ = 0;
  double lastSteplength_ = 1;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeConjugateGradientSolver, ConjugateGradientSolver);

}  // namespace proxlens
