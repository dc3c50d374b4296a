#include "core/array/vector_math.h"
#include "core/model/priors/prior_kind.h"
#include "core/solvers/loops/circulant_inverse.h"
#include "core/solvers/loops/loops.h"

namespace proxlens {
namespace {

// Conjugate gradients on the Tikhonov problem, preconditioned by the Wiener filter. Under the
// periodic boundary that filter is the inverse of the Hessian, so the first step is the answer.
template <class T>
class WienerSolver final : public Solver<T> {
 public:
  WienerSolver(Problem<T>& problem, const Method&, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        filter_(gridOf(this->smooth_.shape(), problem.model), problem.blur,
                [&prior = problem.model.prior](double laplacian, Index) {
                  return prior.weight * std::pow(laplacian, prior.kind->derivativeOrder(prior));
                }),
        trial_(this->current_),
        gradient_(this->smooth_.shape()),
        filtered_(gradient_),
        direction_(gradient_) {}

  StepArrays<T> arrays() const override { return {&trial_.x, &gradient_}; }

 private:
  StepStatus advance(const std::stop_token&) override {
    Point<T>& current = this->current_;
    this->smooth_.gradient(current, gradient_, nullptr);
    // Polak and Ribière's β, which recovers by itself where saturation makes f not quadratic.
    const double overlap = dot(gradient_, filtered_);
    filter_.apply(gradient_, filtered_);
    const double size = dot(gradient_, filtered_);
    if (!(size > this->roundOff())) return StepStatus::stationary;
    const double weight = lastSize_ > 0 ? std::max(0.0, (size - overlap) / lastSize_) : 0;
    lastSize_ = size;
    combine(weight, direction_, -1, filtered_, direction_);
    double slope = dot(gradient_, direction_);
    if (slope >= 0) {
      combine(-1, filtered_, 0, filtered_, direction_);
      slope = -size;
    }

    combine(1, current.x, lastSteplength_, direction_, trial_.x);
    this->complete(trial_);
    // The least of the parabola through f(x), its slope and the trial.
    double steplength = lastSteplength_;
    for (int attempt = 0; attempt < 20; ++attempt) {
      const double curvature = trial_.objective() - current.objective() - steplength * slope;
      const double fraction =
          curvature > this->roundOff() ? -steplength * slope / (2 * curvature) : 1;
      steplength *= fraction;
      interpolate(current.x, trial_.x, fraction, trial_.x);
      interpolate(current.blurred, trial_.blurred, fraction, trial_.blurred);
      this->smooth_.evaluate(trial_);
      if (!this->accepts(steplength, trial_.objective(), current.objective(), this->roundOff()))
        continue;
      std::swap(current, trial_);
      lastSteplength_ = this->report_.steplength = steplength;
      this->report_.fraction = 1;
      this->report_.inertia = weight;
      return StepStatus::moved;
    }
    return StepStatus::exhausted;
  }

  CirculantInverse<T> filter_;
  Point<T> trial_;
  Array<T> gradient_;
  Array<T> filtered_;
  Array<T> direction_;
  double lastSize_ = 0;
  double lastSteplength_ = 1;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeWienerSolver, WienerSolver);

}  // namespace proxlens
