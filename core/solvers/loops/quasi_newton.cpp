#include "core/array/vector_math.h"
#include "core/model/data_fit.h"
#include "core/solvers/loops/corrections.h"
#include "core/solvers/loops/loops.h"
#include "core/solvers/loops/segment_search.h"
#include "core/solvers/rules/metric.h"

namespace proxlens {
namespace {

// The trial goes this far past the quasi-Newton point, so that the line's minimum lies between x
// and the trial, where Hx can be interpolated and the bounds hold.
constexpr double overshoot = 1.5;
// γ is this times the longest Barzilai–Borwein step among the pairs. Too long an initial matrix
// costs less than too short a one, since the search can only shorten.
constexpr double initialMatrixFactor = 1.5;

// L-BFGS with a multiple γS of the split-gradient metric as its initial matrix, on the variables
// that a plain step would not take to a bound; the others take that plain step (Bertsekas's
// two-metric projection). The result is projected, and an Armijo search runs along the line to it.
template <class T>
class QuasiNewtonSolver final : public SegmentSolver<T> {
 public:
  QuasiNewtonSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : SegmentSolver<T>(problem, std::move(start)),
        search_(method.search),
        corrections_(this->smooth_.shape(), method.corrections),
        trial_(this->smooth_.makePoint()),
        gradient_(this->smooth_.shape()),
        metric_(this->smooth_.shape()) {
    rule_.bounds = this->proximal_.bounds();
    rule_.split = problem.splits && rule_.bounds.lower >= 0;
    // The shift lets dark pixels move. The blur weakens the data term on all but the smoothest
    // patterns, so it gets half its weight.
    split_ = {.shift = 0.03 * problem.dataScale, .fitShare = 0.5};
    rule_.shift = split_.shift;
    rule_.floor =
        5e-4 * (problem.fit != nullptr ? problem.fit->typicalPositivePart() : problem.dataScale);
  }

  StepArrays<T> arrays() const override { return {&trial_.x, &gradient_, &metric_}; }

 private:
  using Coefficients = std::array<double, Corrections<T>::mostPairs>;

  StepStatus advance(const std::stop_token& stop) override {
    updateGradientAndPairs();
    double slope = setTrial();
    // Projection can spoil the direction. The scaled gradient alone always descends.
    if (!(slope < 0) && corrections_.count() > 0) {
      corrections_.clear();
      slope = setTrial();
    }
    if (!(slope < 0)) return slope == 0 ? StepStatus::stationary : StepStatus::diverged;

    this->complete(trial_);
    const double best = bestFraction(slope);
    const StepStatus status =
        this->searchTowards(trial_, slope, best < 0.95 ? best : 1, search_, stop);
    if (status == StepStatus::moved) this->report_.steplength = scale_;
    return status;
  }

  // The least of the parabola through F and its slope at the current point, and F at the trial.
  double bestFraction(double slope) const {
    // Round-off in F makes the parabola unreliable, so just undo the two enlarging factors.
    if (-slope < 4 * this->roundOff()) return 1 / (overshoot * initialMatrixFactor);
    const double curvature = trial_.objective() - this->current_.objective() - slope;
    return curvature > 0 ? std::max(-slope / (2 * curvature), 0.1) : 1;
  }

  // The gradient, the newest pair and the metric. The gradient reuses the array of the
  // previous iterate.
  void updateGradientAndPairs() {
    const Point<T>& current = this->current_;
    if (this->iteration_ > 0) corrections_.addStep(current.x, trial_.x);
    std::swap(gradient_, trial_.x);
    if (rule_.split) {
      this->smooth_.gradientWithSplit(current, split_, gradient_, metric_);
    } else {
      this->smooth_.gradient(current, gradient_, nullptr);
    }
    if (this->iteration_ > 0) corrections_.addChange(gradient_, trial_.x);
    rule_.steplength = scale_;
    fillFreeMetric(rule_, current.x, gradient_, metric_);
  }

  // The two-loop recursion, on coefficients instead of vectors. Returns the slope to the trial.
  double setTrial() {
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
    double longest = 0;
    for (int i = 0; i < count; ++i) {
      if (!curved(i) || !(products.changeChange(i, i) > 0)) continue;
      longest = std::max(longest, products.stepChange(i, i) / products.changeChange(i, i));
    }
    if (longest > 0) scale_ = initialMatrixFactor * longest;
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
    for (int i = 0; i < count; ++i) {
      ofChanges[i] *= overshoot;
      ofSteps[i] *= overshoot;
    }
    return corrections_.move(this->current_.x, gradient_, metric_,
                             {overshoot * scale_, ofChanges.data(), ofSteps.data()}, rule_.bounds,
                             trial_.x);
  }

  SearchRule search_;
  Split split_;
  FreeMetric rule_;
  Corrections<T> corrections_;
  Point<T> trial_;  // Between iterations it holds the previous iterate.
  Array<T> gradient_;
  Array<T> metric_;
  double scale_ = 0.5;  // γ in the initial matrix γS.
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeQuasiNewtonSolver, QuasiNewtonSolver);

}  // namespace proxlens
