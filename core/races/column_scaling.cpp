#include "core/races/column_scaling.h"

#include "core/array/vector_math.h"
#include "core/base/random.h"
#include "core/model/data_fit.h"

namespace proxlens {
namespace {

// The diagonal of AᵀA, roughly: the mean square of Aᵀr over random r.
Array<double> squaredColumnNorms(DataFit<double>& fit) {
  constexpr int probes = 32;
  Random random(1);
  Array<double> probe(fit.outputShape()), image(fit.inputShape()), squares(image.shape());
  for (int count = 0; count < probes; ++count) {
    for (double& value : probe) value = random.normal();
    fit.applyAdjoint(probe, image);
    for (Index i = 0; i < squares.size(); ++i) squares[i] += image[i] * image[i] / probes;
  }
  return squares;
}

class ScaledFista {
 public:
  ScaledFista(Problem<double> problem, Array<double> metric, const Array<double>& start)
      : problem_(std::move(problem)),
        metric_(std::move(metric)),
        current_(problem_.smooth->makePoint()),
        ahead_(current_),
        gradient_(start.shape()) {
    current_.x = previous_ = start;
  }

  bool next(Array<double>& x) {
    SmoothTerm<double>& smooth = *problem_.smooth;
    interpolate(previous_, current_.x, 1 + age_ / (age_ + 3), ahead_.x);
    previous_ = current_.x;
    smooth.transform(ahead_);
    smooth.evaluateWithGradient(ahead_, gradient_, nullptr);
    for (steplength_ *= 1.1; steplength_ > 1e-300; steplength_ /= 2) {
      const StepResult step = problem_.proximal->step(
          {ahead_.x, gradient_, &metric_, steplength_, {.iterations = 50}, {}}, current_.x);
      smooth.transform(current_);
      smooth.evaluate(current_);
      if (!(current_.smooth() <= ahead_.smooth() + step.slope + step.distance / (2 * steplength_) +
                                     smooth.roundOff(ahead_)))
        continue;
      const double objective = current_.smooth() + step.value;
      age_ = objective > last_ ? 0 : age_ + 1;
      last_ = objective;
      x = current_.x;
      return true;
    }
    return false;
  }

 private:
  Problem<double> problem_;
  Array<double> metric_;
  Point<double> current_;
  Point<double> ahead_;
  Array<double> previous_;
  Array<double> gradient_;
  double steplength_ = 1;
  double age_ = 0;  // Steps since the last restart.
  double last_ = HUGE_VAL;
};

}  // namespace

std::optional<ForeignMethod> methodOnScaledColumns(const PosedProblem& posed) {
  constexpr double evenRatio = 1e3;  // Of the squared norms.
  using enum Capability;
  if (posed.offers.has(blur) || !posed.offers.has(leastSquares) || !posed.offers.has(anyMetric))
    return {};
  Problem<double> problem = posed.make();
  if (problem.fit == nullptr) return {};
  Array<double> metric = squaredColumnNorms(*problem.fit);
  const double greatest = std::ranges::max(metric);
  std::ranges::replace(metric, 0.0, greatest);
  if (!(greatest > evenRatio * std::ranges::min(metric))) return {};
  for (double& value : metric) value = 1 / value;
  const auto method =
      std::make_shared<ScaledFista>(std::move(problem), std::move(metric), posed.start);
  return ForeignMethod{[method](Array<double>& x) { return method->next(x); }, [](Record&) {}};
}

}  // namespace proxlens
