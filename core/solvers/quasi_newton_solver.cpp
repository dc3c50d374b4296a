#include "core/array/vector_math.h"
#include "core/solvers/corrections.h"
#include "core/solvers/loops.h"
#include "core/solvers/metric.h"

namespace proxlens {
namespace {

// L-BFGS on the variables that no bound holds, with a multiple of the split-gradient metric S as
// its initial matrix. The step is projected, and an Armijo search runs along the result.
template <class T>
class QuasiNewtonSolver final : public Solver<T> {
 public:
  QuasiNewtonSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        search_(method.search),
        corrections_(this->smooth_.shape(), method.corrections),
        trial_(this->smooth_.makePoint()),
        gradient_(this->smooth_.shape()),
        metric_(this->smooth_.shape()) {
    rule_.bounds = this->proximal_.bounds();
    rule_.split = rule_.bounds.lower >= 0;
    rule_.shift = 1e-3 * problem.dataScale;
    rule_.floor = problem.model.noise.countsPhotons() ? 1e-3 : rule_.shift;
  }

  StepArrays<T> arrays() const override { return {&trial_.x, &gradient_, &metric_}; }

 private:
  using Coefficients = std::array<double, Corrections<T>::mostPairs>;

  StepStatus advance(const std::stop_token& stop) override {
    learn();
    double slope = propose();
    // Projection can spoil the direction. The scaled gradient alone always descends.
    if (!(slope < 0) && corrections_.count() > 0) {
      corrections_.clear();
      slope = propose();
    }
    if (!(slope < 0)) return slope == 0 ? StepStatus::stationary : StepStatus::diverged;

    Point<T>& current = this->current_;
    this->complete(trial_);
    double fraction = 1;
    while (!this->accepts(fraction, trial_.objective(),
                          current.objective() + search_.sufficient * fraction * slope,
                          this->roundOff())) {
      if (stop.stop_requested()) return StepStatus::interrupted;
      fraction *= search_.shrink;
      if (fraction < 1e-25) return StepStatus::exhausted;
      interpolate(current.x, trial_.x, search_.shrink, trial_.x);
      interpolate(current.image, trial_.image, search_.shrink, trial_.image);
      this->smooth_.evaluate(trial_);
    }
    std::swap(current, trial_);
    this->report_.steplength = scale_;
    this->report_.fraction = fraction;
    return StepStatus::moved;
  }

  // The gradient, the newest pair and the metric. The previous iterate lends its room to the
  // gradient.
  void learn() {
    const Point<T>& current = this->current_;
    if (this->iteration_ > 0) corrections_.addStep(current.x, trial_.x);
    std::swap(gradient_, trial_.x);
    this->smooth_.gradient(current, gradient_, rule_.split ? &metric_ : nullptr);
    if (this->iteration_ > 0) corrections_.addChange(gradient_, trial_.x);
    fillFreeMetric(rule_, current.x, gradient_, metric_);
  }

  // The two-loop recursion, on coefficients instead of vectors. Returns the slope to the trial.
  double propose() {
    const int count = corrections_.count();
    const auto products = corrections_.measure(gradient_, metric_);
    // A pair that shows no curvature among the free variables is passed over.
    const auto curved = [&](int i) { return products.stepChange(i, i) > 0; };
    Coefficients first{};
    for (int i = count - 1; i >= 0; --i) {
      if (!curved(i)) continue;
      double along = products.stepChange(i, count);
      for (int j = i + 1; j < count; ++j) along -= first[j] * products.stepChange(i, j);
      first[i] = along / products.stepChange(i, i);
    }
    if (const int last = count - 1;
        last >= 0 && curved(last) && products.changeChange(last, last) > 0) {
      scale_ = products.stepChange(last, last) / products.changeChange(last, last);
    }
    Coefficients ofChanges{};
    Coefficients ofSteps{};
    for (int i = 0; i < count; ++i) ofChanges[i] = -scale_ * first[i];
    for (int i = 0; i < count; ++i) {
      if (!curved(i)) continue;
      double along = scale_ * products.changeChange(i, count);
      for (int j = 0; j < count; ++j) {
        along += ofChanges[j] * products.changeChange(std::min(i, j), std::max(i, j));
        if (j < i) along += ofSteps[j] * products.stepChange(j, i);
      }
      ofSteps[i] = first[i] - along / products.stepChange(i, i);
    }
    return corrections_.move(this->current_.x, gradient_, metric_,
                             {scale_, ofChanges.data(), ofSteps.data()}, rule_.bounds, trial_.x);
  }

  SearchRule search_;
  FreeMetric rule_;
  Corrections<T> corrections_;
  Point<T> trial_;  // Between iterations it holds the previous iterate.
  Array<T> gradient_;
  Array<T> metric_;
  double scale_ = 1;  // γ in the initial matrix γS.
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeQuasiNewtonSolver, QuasiNewtonSolver);

}  // namespace proxlens
